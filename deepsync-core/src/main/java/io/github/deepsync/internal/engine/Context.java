package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.graph.SyncGraph;
import java.util.Collection;
import java.util.List;

/** What the steps of one cascade work with. */
record Context(
        SyncGraph graph,
        RowAccess access,
        Settings settings,
        Agenda agenda,
        WrittenRows written,
        ChangeCounts counts,
        Deletions deletions,
        Effects effects) {

    <T> List<List<T>> batches(Collection<T> items) {
        return Batches.of(items, settings.batchSize());
    }

    RowReader reader() {
        return access.reader();
    }
}
