package io.github.deepsync;

/**
 * What {@link DeepSync#verify} found. {@code toString()} tells it edge by edge, with counts and a few ids.
 *
 * <p><em>Drift</em> is always wrong, and {@link DeepSync#repair} fixes it. <em>Differences</em> may be deliberate.
 */
public interface DriftReport {

    /** Whether every roll-up is right. Differences do not count. */
    boolean isClean();

    /** How many rows of a type and its subtypes hold a wrong roll-up. */
    long count(Class<?> type);

    /** How many live rows of a type and its subtypes differ from their voters' verdict, or have only deleted voters. */
    long differences(Class<?> type);
}
