package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Agreement;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Index;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** {@code ALL} and {@code ANY} over an indexed foreign key stop at the first child that decides them. */
class DecidingVoteTest extends Contract {

    @Entity(name = "Job")
    static class Job extends Identified {
        @Syncable(rule = Agreement.ALL)
        Boolean done;

        @Syncable(rule = Agreement.ANY)
        Boolean late;
    }

    @Entity(name = "Part")
    @Table(indexes = @Index(columnList = "job_id"))
    static class Part extends Deletable {
        @Syncable
        Boolean done;

        @Syncable
        Boolean late;

        @SyncTo
        @ManyToOne(fetch = FetchType.LAZY)
        Job job;
    }

    @OnEachDatabase
    void randomChangesGiveWhatAllTheChildrenSay() {
        Random random = new Random(5);
        List<Boolean> votes = Arrays.asList(true, true, false, false, null);
        save(with(new Job(), 1), with(new Job(), 2));
        tx(() -> IntStream.rangeClosed(1, 5)
                .forEach(id -> em.persist(with(new Part(), id, part -> part.job = find(Job.class, 1 + id % 2)))));
        for (int round = 0; round < 150; round++) {
            List<Job> before = List.of(find(Job.class, 1), find(Job.class, 2));
            edit(Part.class, 1 + random.nextInt(5), part -> {
                switch (random.nextInt(7)) {
                    case 0 -> part.job = em.getReference(Job.class, 1 + random.nextInt(2));
                    case 1 -> part.deletedAt = part.deletedAt == null ? Instant.now() : null;
                    case 2, 3 -> part.late = votes.get(random.nextInt(5));
                    default -> part.done = votes.get(random.nextInt(5));
                }
            });

            for (Job former : before) {
                String voters = "part where deleted_at is null and job_id = " + former.id;
                Job job = find(Job.class, former.id);
                assertThat(Arrays.asList(job.done, job.late))
                        .as("round " + round)
                        .isEqualTo(
                                count(voters) == 0
                                        ? Arrays.asList(former.done, former.late)
                                        : List.of(
                                                count(voters + " and done") == count(voters),
                                                count(voters + " and late") > 0));
            }
        }
    }

    @OnEachDatabase
    void noStatementAggregatesTheChildren() {
        Job job = with(new Job(), 1);
        save(job, with(new Part(), 1, part -> part.job = job));

        assertThat(app.statementsOf(() -> edit(Part.class, 1, part -> part.done = true)))
                .anyMatch(sql -> sql.contains("limit 1"))
                .noneMatch(sql -> sql.contains("bool_and"));
        assertThat(find(Job.class, 1).done).isTrue();
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void aHashIndexIsNotAskedForARange() {
        try (App other = App.start(Server.POSTGRESQL, DecidingVoteTest.class)) {
            connect(other);
            jdbc.execute("drop index "
                    + jdbc.queryForObject(
                            "select indexname from pg_indexes where schemaname = current_schema and indexdef like '%(job_id)'",
                            String.class));
            jdbc.execute("create index on part using hash (job_id)");
            Job job = with(new Job(), 1);
            save(job, with(new Part(), 1, part -> part.job = job));

            assertThat(app.statementsOf(() -> edit(Part.class, 1, part -> part.done = true)))
                    .noneMatch(sql -> sql.contains("between"));
            assertThat(find(Job.class, 1).done).isTrue();
        }
    }
}
