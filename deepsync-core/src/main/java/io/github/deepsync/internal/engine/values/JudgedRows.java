package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.StoredRow;
import java.util.List;
import java.util.Map;

/** Rows as they hold one property, and the verdicts on those that have any. */
record JudgedRows(PropertyChannel channel, List<StoredRow> rows, Map<Key, Verdict> verdicts) {}
