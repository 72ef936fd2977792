package io.github.deepsync.benchmark;

import io.github.deepsync.benchmark.Entities.Relay;
import io.github.deepsync.benchmark.Entities.Subtask;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Cascades of few rows at a time, where the cost of each step shows. */
final class TaskWorkloads {

    private static final int TASKS = 200;

    private final Rig rig;

    TaskWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        return List.of(lastSubtask(), oneOfMany(), chain());
    }

    /** Each task has three subtasks, and one transaction completes the last of them. */
    private Workload lastSubtask() {
        Runnable fill = () -> rig.fill(
                "task, subtask",
                "insert into task (id, done) select n, false from generate_series(1, " + 10 * TASKS + ") n",
                "insert into subtask (id, version, done, task_id) select id + n * " + 10 * TASKS
                        + ", 0, n > 0, id from task, generate_series(0, 2) n");
        return new Workload(
                "last-subtask",
                150,
                101,
                fill,
                List.of(
                        completing("hand-written, with the lock", rig.plain, task -> {
                            rig.plain.em.flush();
                            rig.plain.sql("select id from task where id = ? for no key update", task);
                            rig.plain.sql(
                                    "update task t set done = true where id = ? and not done and not exists (select 1 from subtask where task_id = t.id and not done)",
                                    task);
                        }),
                        completing("DeepSync", rig.synced, task -> {})));
    }

    /** One task has 50,000 open subtasks, and each transaction completes one. */
    private Workload oneOfMany() {
        Runnable fill = () -> rig.fill(
                "task, subtask",
                "insert into task (id, done) values (1, false)",
                "insert into subtask (id, version, done, task_id) select n, 0, false, 1 from generate_series(1, 50000) n");
        Runnable work = () -> LongStream.rangeClosed(1, TASKS)
                .forEach(id -> rig.synced.commit(() -> rig.synced.em.find(Subtask.class, id).done = true));
        return new Workload(
                "one-of-many-subtasks",
                6,
                11,
                fill,
                List.of(new Way("DeepSync", work, () -> rig.expect(1, "task where not done"))));
    }

    private Way completing(String name, Stack stack, LongConsumer followUp) {
        return new Way(
                name,
                () -> LongStream.rangeClosed(1, TASKS)
                        .forEach(id -> stack.commit(() -> {
                            stack.em.find(Subtask.class, id).done = true;
                            followUp.accept(id);
                        })),
                () -> rig.expect(TASKS, "task where done"));
    }

    private Workload chain() {
        return new Workload(
                "chain",
                1,
                5,
                () -> {},
                Stream.of(1250, 2500, 5000)
                        .map(depth -> new Way(
                                "DeepSync, " + depth + " deep",
                                () -> rig.fill(
                                        "relay",
                                        "insert into relay (id, version, active, by_cascade, previous_id) select n, 0, true, false, nullif(n - 1, 0) from generate_series(1, "
                                                + depth + ") n"),
                                () -> rig.synced.commit(() -> rig.synced.em.find(Relay.class, 1L).active = false),
                                () -> rig.expect(depth, "relay where not active and version = 1")))
                        .toList());
    }
}
