package io.github.deepsync.benchmark;

import io.github.deepsync.internal.settings.FastPath;
import java.util.List;

/** Times the workloads that each fast path is for, with that path off and on. */
final class FastPathGains {
    private FastPathGains() {}

    static void run(Rig rig, List<String> wanted) {
        for (FastPath path : FastPath.values()) {
            if (wanted.isEmpty() || wanted.contains(path.name())) {
                rig.without(path, off -> compare(path, off, rig));
            }
        }
    }

    private static List<String> workloadsFor(FastPath path) {
        return switch (path) {
            case SWEEP -> List.of("middle-level", "delete-tree");
            case UNREAD_SWEEP -> List.of("three-properties", "delete-counted");
            case RECOMPUTE_IN_SQL -> List.of("last-subtask", "diamond-price", "one-of-many-subtasks");
            case DELTAS -> List.of("votes-200000", "likes");
            case DRAFTS_IN_MEMORY -> List.of("value-chain", "stock");
            case READ_AHEAD -> List.of("delete-chain", "value-chain", "stock");
            case DECIDING_VOTE -> List.of("one-of-many-subtasks", "last-subtask");
        };
    }

    private static void compare(FastPath path, Rig off, Rig on) {
        List<Workload> slow = Benchmark.workloads(off);
        List<Workload> fast = Benchmark.workloads(on);
        for (int i = 0; i < fast.size(); i++) {
            Workload workload = fast.get(i);
            if (workloadsFor(path).contains(workload.name())) {
                // A round that recounts 200,000 votes takes seconds.
                boolean slowRounds = path == FastPath.DELTAS;
                new Workload(
                                workload.name(),
                                slowRounds ? 1 : Math.max(2, workload.warmUps() / 3),
                                slowRounds ? 3 : workload.rounds(),
                                workload.reset(),
                                List.of(deepSyncIn(slow.get(i), path + " off"), deepSyncIn(workload, path + " on")))
                        .run(on);
            }
        }
    }

    private static Way deepSyncIn(Workload workload, String name) {
        Way way = workload.ways().stream()
                .filter(each -> each.name().equals("DeepSync"))
                .findFirst()
                .orElseThrow();
        return new Way(name, way.prepare(), way.work(), way.check());
    }
}
