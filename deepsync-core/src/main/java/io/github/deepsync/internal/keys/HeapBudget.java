package io.github.deepsync.internal.keys;

import io.github.deepsync.CascadeLimitException;

/**
 * Counts the bytes that one cascade holds, and refuses it once they pass its share of the maximum heap. How full the heap is says
 * nothing, since garbage and soft references give way on demand.
 */
public final class HeapBudget {

    private static final long MAXIMUM_HEAP = Runtime.getRuntime().maxMemory();

    private final long most;
    private long kept;
    private long forStep;

    public HeapBudget(long most) {
        this.most = most;
    }

    /** The other half is for the application, and for the copies that growing and sorting make for a moment. */
    public static HeapBudget ofThisJvm() {
        return new HeapBudget(MAXIMUM_HEAP / 2);
    }

    /** The present step holds so many more bytes. */
    public void hold(long bytes) {
        forStep += bytes;
        check();
    }

    /** The present step is done with some of what it held. */
    public void release(long bytes) {
        forStep -= Math.min(forStep, bytes);
    }

    /** The cascade holds so many more bytes, beyond the present step. */
    public void keep(long bytes) {
        kept += bytes;
        check();
    }

    /** Some of what the present step holds will outlast it. */
    public void keepHeld(long bytes) {
        release(bytes);
        keep(bytes);
    }

    /** Some of what was kept will go with the present step. */
    public void dropWithStep(long bytes) {
        kept -= bytes;
        forStep += bytes;
    }

    /** Runs a step, or a part of one, at whose end all that it held is garbage. */
    public void step(Runnable work) {
        long before = forStep;
        work.run();
        forStep = Math.min(forStep, before);
    }

    private void check() {
        if (kept + forStep > most) {
            throw new CascadeLimitException(
                    "The cascade would hold more than " + (most >> 20) + " MiB of rows in memory, which is half"
                            + " of the maximum heap. Change fewer rows in one transaction, or raise -Xmx.");
        }
    }
}
