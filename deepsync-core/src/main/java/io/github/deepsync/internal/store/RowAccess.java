package io.github.deepsync.internal.store;

import io.github.deepsync.internal.keys.HeapBudget;

/** The database, as one cascade sees it. Every method takes any number of keys, and works in batches. */
public record RowAccess(RowReader reader, RowLocker locker, RowWriter writer, RowAuditor auditor, HeapBudget heap) {}
