package io.github.deepsync.mappings;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.JdbcTemplate;

/** Columns as a migration makes them, and not as Hibernate would. */
class RealColumnsTest extends Contract {
    enum Status {
        NEW,
        PAID
    }

    @Entity(name = "Account")
    static class Account {
        @Id
        @Column(columnDefinition = "char(8)")
        String login;

        @SoftDeleteMarker
        Instant deletedAt;

        @Syncable
        String name = "acme";

        @Syncable
        @Enumerated(EnumType.STRING)
        Status status = Status.NEW;

        @Syncable
        @Column(precision = 8, scale = 4)
        BigDecimal rate;

        @Syncable
        LocalDateTime dueAt;

        @Syncable
        float weight;

        @OneToMany(mappedBy = "account")
        List<Token> tokens;

        @Rollup(function = Aggregate.COUNT, of = "tokens")
        int size;

        @Rollup(function = Aggregate.SUM, of = "tokens.price")
        float total;

        @Rollup(function = Aggregate.AVG, of = "tokens.stars")
        @Column(columnDefinition = "numeric(3,2)")
        Double rating;

        @Rollup(function = Aggregate.SUM, of = "tokens.fee")
        @Column(columnDefinition = "double precision")
        BigDecimal fees;

        @Rollup(function = Aggregate.SUM, of = "tokens.uses")
        @Column(columnDefinition = "smallint")
        int uses;
    }

    @Entity(name = "Token")
    static class Token extends Deletable {
        @Syncable
        String name = "acme";

        @Syncable
        @Enumerated(EnumType.STRING)
        @Column(columnDefinition = "varchar(9)")
        Status status = Status.NEW;

        @Syncable
        @Column(precision = 8, scale = 2)
        BigDecimal rate;

        @Syncable
        @Column(columnDefinition = "timestamp(0) null")
        LocalDateTime dueAt;

        @Syncable
        float weight;

        float price;
        int stars;
        int uses;
        BigDecimal fee;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Account account;
    }

    /** The tables are changed before DeepSync first looks at them. */
    @Configuration
    static class Migration {
        @Bean
        InitializingBean migrate(EntityManagerFactory schemaIsThere, JdbcTemplate jdbc, Environment environment) {
            String url = environment.getRequiredProperty("spring.datasource.url");
            List<String> statements = url.startsWith("jdbc:h2")
                    ? List.of("alter table token alter column name set data type varchar_ignorecase(50)")
                    : url.startsWith("jdbc:postgresql")
                            ? List.of(
                                    "create collation ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false)",
                                    "alter table token alter name type varchar(50) collate ci",
                                    "create type status as enum ('NEW', 'PAID')",
                                    "create cast (varchar as status) with inout as implicit",
                                    "alter table token drop constraint if exists token_status_check, alter status type status using status::status")
                            : List.of();
            return () -> Stream.concat(
                            statements.stream(),
                            Stream.of(
                                            "alter table account rename to account_base",
                                            "create view account as select * from account_base")
                                    .filter(view -> !url.startsWith("jdbc:h2")))
                    .forEach(jdbc::execute);
        }
    }

    /** As the application spells it: in another case where the collation allows, and else without its padding. */
    private String ann;

    @BeforeEach
    void fill() {
        Account account = new Account();
        account.login = "ann";
        ann = app.server.isInnoDb() ? "ANN" : "ann";
        save(account, with(new Token(), 1, token -> token.account = account));
    }

    @OnEachDatabase
    void aKeyCountsHoweverItIsSpelled() {
        edit(Account.class, ann, account -> {
            em.persist(with(new Token(), 2, token -> token.account = account));
            em.flush();
            assertThat(account.size).isEqualTo(2);
        });

        edit(Account.class, ann, account -> account.deletedAt = Instant.now());
        assertThat(ids("token where deleted_by_cascade")).containsExactly(1, 2);

        assertThat(deepSync.restore(Account.class, ann).count(Token.class)).isEqualTo(2);
    }

    @OnEachDatabase
    void aChangeOfCaseAnEnumAndAFloatArriveAsTheyAre() {
        edit(Account.class, ann, account -> account.name = "ACME");
        edit(Account.class, ann, account -> account.status = Status.PAID);
        edit(Account.class, ann, account -> account.weight = 12345.67f);

        assertThat(find(Token.class, 1))
                .extracting(token -> token.name, token -> token.status)
                .containsExactly("ACME", Status.PAID);
        assertThat(column(Float.class, "weight * 1", "token")).containsExactly(12345.67f);
        assertThat(deepSync.verify().differences(Token.class)).isZero();
    }

    @OnEachDatabase
    void aLoadedEntityShowsWhatAColumnWithLessScaleStored() {
        edit(Token.class, 1, token -> {
            Account account = find(Account.class, ann);
            account.rate = new BigDecimal("1.2351");
            account.dueAt = LocalDateTime.parse("2020-01-01T12:00:00.25");
            em.flush();
            assertThat(token.rate).isEqualByComparingTo("1.24");
            assertThat(token.dueAt).isEqualTo("2020-01-01T12:00:00");
        });

        assertThat(deepSync.verify().differences(Token.class)).isZero();
    }

    @OnEachDatabase
    void aRollupIsFittedToItsColumnAndVerifyAgrees() {
        edit(Token.class, 1, token -> {
            token.price = 12345.67f;
            token.stars = 5;
            token.fee = new BigDecimal("12.50");
        });
        tx(() -> Stream.of(2, 3)
                .forEach(id -> em.persist(with(new Token(), id, token -> {
                    token.stars = 4;
                    token.account = find(Account.class, ann);
                }))));

        assertThat(jdbc.queryForObject("select total * 1 from account", Float.class))
                .isEqualTo(12345.67f);
        assertThat(count("account where rating = 4.33 and fees = 12.5")).isOne();
        assertThat(deepSync.verify().isClean()).isTrue();
        assertThat(failure(ValueOutOfRangeException.class, () -> edit(Token.class, 1, token -> token.uses = 40_000)))
                .hasMessageContaining("Account.uses");
    }

    @OnEachDatabase
    @ExtendWith(OutputCaptureExtension.class)
    void aTargetWithLessScaleGetsAWarning(CapturedOutput output) {
        App.start(app.server, RealColumnsTest.class, "logging.level.io.github.deepsync=warn")
                .close();

        assertThat(output)
                .contains("Token.rate: its column keeps 2 digits", "Token.dueAt: its column keeps 0 digits")
                .doesNotContain("Token.weight");
    }
}
