package io.github.deepsync.internal.keys;

import io.github.deepsync.CascadeLimitException;

/** Refuses a cascade whose keys would not fit, while there is still the memory to roll it back. */
public final class HeapGuard {
    /** So few rows are never the cause of a full heap, and it is looked at once for every so many. */
    private static final int ROWS_PER_CHECK = 16_384;

    /** About what the next step may take for each row before the heap is looked at again: a larger array, or an unpacked copy. */
    private static final long BYTES_PER_ROW = 32;

    private static final long RESERVE = 16L << 20;

    private HeapGuard() {}

    /** To be called whenever something that holds rows has taken one more. */
    public static void grewTo(long rows) {
        if (rows % ROWS_PER_CHECK == 0) {
            requireRoomFor(rows);
        }
    }

    /** Fails unless there is room to go on with so many rows. Most of a full heap is garbage as a rule, so that goes first. */
    private static void requireRoomFor(long rows) {
        long needed = RESERVE + rows * BYTES_PER_ROW;
        if (free() < needed) {
            System.gc();
            if (free() < needed) {
                throw new CascadeLimitException("The cascade has to keep " + rows
                        + " rows or more in memory, and the heap has no room for them."
                        + " Change fewer rows in one transaction, or raise -Xmx.");
            }
        }
    }

    private static long free() {
        Runtime runtime = Runtime.getRuntime();
        return runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
    }
}
