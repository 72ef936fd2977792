package io.github.deepsync.batches;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Specifications;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.Session;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.SQLRestriction;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.JpaSpecificationExecutor;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** A repository's batch deletes reach the rows that they would without DeepSync. Only ticket 1 is ours and not archived. */
class BatchDeletesTest extends Contract {

    private static final List<Integer> ALL = List.of(1, 2, 3);

    @Entity(name = "Ticket")
    @SQLRestriction("org <> 'archive'")
    @FilterDef(name = "byKeyToo", applyToLoadByKey = true)
    @FilterDef(name = "queriesOnly")
    @Filter(name = "byKeyToo", condition = "org = 'ours'")
    @Filter(name = "queriesOnly", condition = "org = 'ours'")
    static class Ticket extends Trashable {
        String org;

        @OneToMany(mappedBy = "ticket", cascade = CascadeType.ALL)
        List<Answer> answers = new ArrayList<>();
    }

    @Entity(name = "Answer")
    static class Answer extends Trashable {
        @ManyToOne(fetch = FetchType.LAZY)
        Ticket ticket;
    }

    interface Tickets extends JpaRepository<Ticket, Integer>, JpaSpecificationExecutor<Ticket> {}

    @Configuration
    @EnableJpaRepositories(
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.REGEX, pattern = ".*\\.BatchDeletesTest\\$.*"))
    static class Repositories {}

    private Tickets tickets;

    @BeforeEach
    void fill() {
        tickets = app.bean(Tickets.class);
        jdbc.update(
                "insert into ticket (id, org, deleted_by_cascade) values (1, 'ours', false), (2, 'theirs', false), (3, 'archive', false)");
        jdbc.update("insert into answer (id, ticket_id, deleted_by_cascade) values (1, 1, false), (2, 1, false)");
    }

    @OnEachDatabase
    void aFilterKeepsThemFromOtherRows() {
        List<Runnable> ways = List.of(
                () -> tickets.deleteAllById(ALL),
                () -> tickets.deleteAllByIdInBatch(ALL),
                () -> tickets.deleteAllInBatch(
                        ALL.stream().map(id -> with(new Ticket(), id)).toList()),
                tickets::deleteAllInBatch);

        ways.forEach(way -> assertThat(deletedBy(filtered("byKeyToo", way))).containsExactly(1));
    }

    @OnEachDatabase
    void aFilterThatFindIgnoresHoldsForTheBulkStatementAlone() {
        assertThat(deletedBy(filtered("queriesOnly", () -> tickets.deleteAllById(ALL))))
                .containsExactly(1, 2);
        assertThat(deletedBy(filtered("queriesOnly", () -> tickets.deleteAllByIdInBatch(ALL))))
                .containsExactly(1);
    }

    @OnEachDatabase
    void aRestrictionHoldsForBoth() {
        assertThat(deletedBy(() -> tickets.deleteAllById(ALL))).containsExactly(1, 2);
        assertThat(deletedBy(() -> tickets.deleteAllByIdInBatch(ALL))).containsExactly(1, 2);
    }

    @OnEachDatabase
    void aSpecificationCountsRowsAndNotMatches() {
        assertThat(Specifications.delete(
                        tickets,
                        (root, builder) ->
                                builder.isNotNull(root.join("answers").get("id"))))
                .isOne();
    }

    private Runnable filtered(String filter, Runnable work) {
        return () -> tx(() -> {
            em.unwrap(Session.class).enableFilter(filter);
            work.run();
        });
    }

    private List<Integer> deletedBy(Runnable work) {
        work.run();
        List<Integer> deleted = ids("ticket where deleted_at is not null");
        deepSync.restoreAll(Ticket.class, deleted);
        return deleted;
    }
}
