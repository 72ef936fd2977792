package io.github.deepsync.deployment;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Deleted;
import io.github.deepsync.Rollup;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Trashable;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What the manuals of the servers and their drivers say that they refuse, or do differently. */
@Uses
class ServerRulesTest extends Deployed {
    @Entity(name = "Folder")
    static class Folder extends Trashable {
        @Column(unique = true, nullable = false)
        String code;

        @OneToMany
        @JoinColumn(name = "parent_code", referencedColumnName = "code")
        Set<Folder> children = new HashSet<>();
    }

    @Entity(name = "Poll")
    static class Poll {
        @Id
        String id = "p";

        @Deleted
        Instant deletedAt;

        @Rollup(function = Aggregate.SUM, of = "ballots.stars")
        int stars;

        @OneToMany(mappedBy = "poll")
        Set<Ballot> ballots = new HashSet<>();
    }

    @Entity(name = "Ballot")
    static class Ballot extends Identified {
        int stars;

        @ManyToOne(fetch = FetchType.LAZY)
        Poll poll;
    }

    /** MySQL refuses a subquery on the table that a statement writes. */
    @OnEachDatabase
    void aTableThatRefersToItselfByACodeCanBeWritten() {
        List<Folder> folders = Stream.of(1, 2, 3)
                .map(id -> with(new Folder(), id, folder -> folder.code = "f" + id))
                .toList();
        folders.get(0).children.addAll(folders.subList(1, 3));
        save(folders.toArray());
        deepSync.delete(Folder.class, 2);

        edit(Folder.class, 1, folder -> folder.children.clear());
        assertThat(ids("folder where parent_code = 'f1'")).containsExactly(2);

        deepSync.purge(Folder.class, 1);
        assertThat(ids("folder where parent_code is null")).containsExactly(2, 3);
    }

    @OnEachDatabase({Server.MARIADB, Server.MYSQL})
    void safeUpdateModeAllowsAPurge() {
        use(App.start(app.server, Market.class));
        save(Market.rows());
        use(App.join(app.server, app.url + "&sessionVariables=sql_safe_updates=1", Market.class));
        deepSync.purge(Market.Shop.class, 1);
        assertThat(ids("offer")).isEmpty();
    }

    /** Both drivers take such a column for a boolean. */
    @OnEachDatabase({Server.MARIADB, Server.MYSQL})
    void aTinyintOfWidthOneIsAddedUpAsANumber() {
        use(App.start(app.server, ServerRulesTest.class, "deepsync.rollups.recount-up-to=0"));
        sql("alter table ballot modify stars tinyint(1) not null");
        save(new Poll());
        Stream.of(4, 5)
                .forEach(stars -> tx(() -> em.persist(with(new Ballot(), stars, ballot -> {
                    ballot.stars = stars;
                    ballot.poll = em.getReference(Poll.class, "p");
                }))));
        assertThat(column(Integer.class, "stars", "poll")).containsExactly(9);
    }

    /** How a server spells such an id is a fact about its schema, which a transaction that only reads must not have to ask for. */
    @OnEachDatabase
    void findingARowByATextTakesOneStatement() {
        save(new Poll());
        assertThat(app.statementsOf(() -> tx(() -> find(Poll.class, "p")))).hasSize(1);
        assertThat(app.statementsOf(() -> find(Poll.class, "p"))).hasSize(1);
    }
}
