package io.github.deepsync.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The unique keys and indexes that people write by hand. */
class KeysAndIndexesTest extends Migrating {
    private static final String TABLE = """
            create table member (id integer primary key, email varchar(80), team varchar(9), deleted_at timestamp null,
              deleted_by_cascade boolean default false not null, sponsor_id integer);
            """;
    private static final String INDEXED = TABLE + "create index member_sponsor on member (sponsor_id);";

    @Entity(name = "Member")
    static class Member extends Trashable {
        String email;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Member sponsor;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            H2         | alter table member add constraint "odd name" unique (email, team)         | 'ann'
            H2         | alter table member add unique (email, deleted_at)                         | 'ann'
            POSTGRESQL | create unique index "Odd, (name)" on member (lower(email) desc, team)     | 'ANN'
            POSTGRESQL | create unique index k on member (replace(email, ',)', '') collate "C")    | 'an,)n'
            POSTGRESQL | create unique index k on member (email) include (team) where team <> 'x'  | 'ann'
            POSTGRESQL | alter table member add unique (deleted_at, email)                         | 'ann'
            POSTGRESQL | alter table member add unique nulls not distinct (email, sponsor_id)      | 'ann'
            POSTGRESQL | alter table member add unique (email) deferrable                          | 'ann'
            POSTGRESQL | create unique index k on member (email, (deleted_at is null))             | 'ann'
            MARIADB    | alter table member add g int as (deleted_at is not null), add unique (email, g) | 'ann'
            MARIADB    | create unique index `odd name` on member (email(3), team desc)            | 'anne'
            MARIADB    | alter table member modify email text, add unique (email)                  | 'ann'
            MARIADB    | alter table member add unique (email, deleted_at), add unique (email)     | 'ann'
            MYSQL      | create unique index k on member ((replace(email, '.', '')), team)         | 'a.nn'
            MYSQL      | alter table member add unique (email, deleted_at), add unique (email(3))  | 'anne'
            """)
    void aReplacementIsAsStrictAmongLiveRows(Server server, String key, String clashing) {
        createWith(server, key);
        run(insert(1, "'ann'"));
        start(KeysAndIndexesTest.class);
        assertThat(findings()).containsOnly("UNIQUE_KEY member");

        migrate();

        for (int id = 1; id < 3; id++) {
            assertRefused(insert(id + 1, clashing));
            remove(Member.class, id);
            run(insert(id + 1, clashing));
        }
        assertThat(ids("member")).containsExactly(1, 2, 3);
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void aKeyKeepsItsName(Server server) {
        create(server, INDEXED + "alter table member add constraint one_email unique (email);" + insert(1, "'ann'"));
        start(KeysAndIndexesTest.class);
        migrate();

        assertThatThrownBy(() -> run(insert(2, "'ann'")))
                .rootCause()
                .message()
                .containsIgnoringCase(server == Server.H2 ? "email" : "one_email");
    }

    @Test
    void aDeferredKeyStaysDeferredAndAPartialOnePartial() {
        create(
                Server.POSTGRESQL,
                INDEXED + "alter table member add unique (email) deferrable initially deferred;"
                        + "create unique index on member (team) where team <> 'red';" + insert(1, "'ann'") + ";"
                        + insert(2, "'bob'"));
        start(KeysAndIndexesTest.class);
        migrate();

        tx(() -> run("update member set email = 'bob' where id = 1; update member set email = 'ann' where id = 2"));

        assertThat(column(String.class, "email", "member")).containsExactly("bob", "ann");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            H2         | alter table member add unique (email); create table card (e varchar(80) references member (email))
            POSTGRESQL | alter table member add unique (email); create table card (e varchar(80) references member (email))
            MARIADB    | alter table member add unique (email); create table card (e varchar(80), foreign key (e) references member (email))
            MYSQL      | alter table member add unique (email); create table card (e varchar(80), foreign key (e) references member (email))
            H2         | alter table member add unique (team, id)
            POSTGRESQL | create unique index on member (email) where deleted_at is null
            POSTGRESQL | alter table member add unique nulls not distinct (email, deleted_at)
            MARIADB    | alter table member add live int as (if(deleted_at is null, 1, null)), add unique (email, live)
            MYSQL      | create unique index k on member ((if(deleted_at is null, email, null)))
            """)
    void aKeyThatIdentifiesRowsOrLeavesOutDeletedOnesIsLeftAlone(Server server, String key) {
        createWith(server, key);
        start(KeysAndIndexesTest.class);

        assertThat(findings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            POSTGRESQL | create index member_sponsor_id_idx on member (sponsor_id) where deleted_at is null | true
            POSTGRESQL | create index on member (team, sponsor_id)                                          | true
            POSTGRESQL | create index on member using brin (sponsor_id)                                     | true
            POSTGRESQL | alter table member add unique (sponsor_id, email)                                  | true
            POSTGRESQL | create index on member (sponsor_id) where sponsor_id is not null                   | false
            POSTGRESQL | create index on member (sponsor_id, team)                                          | false
            MARIADB    | create index k on member (sponsor_id) ignored                                      | true
            MARIADB    | alter table member add unique (sponsor_id, email)                                  | false
            MYSQL      | create index k on member (sponsor_id) invisible                                    | true
            H2         | create index k on member (team, sponsor_id)                                        | true
            H2         | alter table member add foreign key (sponsor_id) references member                  | false
            """)
    void anIndexCountsOnlyIfItFindsEveryChildOnceTheKeysAreReplaced(Server server, String index, boolean missing) {
        create(server, TABLE + index);
        start(KeysAndIndexesTest.class);

        assertThat(findings().contains("MISSING_INDEX member")).isEqualTo(missing);
        migrate();
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void aViewGetsNoStatements(Server server) {
        create(
                server,
                "create table person (id integer primary key, email varchar(9), deleted_at timestamp null, sponsor_id integer);"
                        + "create view member as select * from person");
        start(KeysAndIndexesTest.class);

        assertThat(deepSync.checkSchema()).singleElement().satisfies(finding -> {
            assertThat(finding.message()).contains("deleted_by_cascade", "behind this view");
            assertThat(finding.sql()).isEmpty();
        });
    }

    private void createWith(Server server, String key) {
        create(server, INDEXED);
        assumeTrue(
                !key.contains("nulls not distinct")
                        || jdbc.queryForObject("show server_version_num", Integer.class) >= 150_000,
                "needs PostgreSQL 15");
        run(key);
    }

    private static String insert(int id, String email) {
        return "insert into member (id, email, team) values (" + id + ", " + email + ", 'red')";
    }
}
