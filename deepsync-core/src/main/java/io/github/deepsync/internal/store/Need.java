package io.github.deepsync.internal.store;

/** What must be known of the rows of a write, because something follows or watches them. Each costs more than the one before. */
public enum Need {
    /** Which rows were written. The statement may tell that afterwards. */
    KEYS,
    /** What they held, so they are locked and read first. */
    OLD_VALUES,
    /** Their entities, which are loaded a batch at a time. */
    ENTITIES
}
