package io.github.deepsync.benchmark;

/**
 * One way to do a workload.
 *
 * @param prepare what it needs beyond the workload's rows, such as triggers; not timed
 * @param check throws unless the result is right; not timed
 */
record Way(String name, Runnable prepare, Runnable work, Runnable check) {

    Way(String name, Runnable work, Runnable check) {
        this(name, () -> {}, work, check);
    }
}
