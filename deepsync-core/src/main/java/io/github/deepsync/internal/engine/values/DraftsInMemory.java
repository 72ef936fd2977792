package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Work;
import org.jspecify.annotations.Nullable;

/** Finds the rows of a round in a cycle, and judges them, with few statements or none. */
interface DraftsInMemory {
    /** The level for some work, or null if it must be read like any other. */
    CycleStep.@Nullable Level of(Work work, Drafts drafts);

    /** Whether later rounds need the drafts in the database all the same. */
    boolean readsStoredDrafts();
}
