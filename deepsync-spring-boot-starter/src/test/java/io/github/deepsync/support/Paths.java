package io.github.deepsync.support;

import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.settings.FastPaths;
import java.util.Arrays;
import java.util.Set;

/** Settings under which a few rows take the paths that are meant for many, or none of them. */
public final class Paths {
    public static final FastPaths OFF = FastPaths.DEFAULT.without(FastPath.values());

    /** Every path starts as early as it can, and a hierarchy is read ahead in several pieces. */
    public static final FastPaths EAGER = new FastPaths(Set.of(FastPath.values()), 1_000, 8, 0, 2, 0, 3, 8, 200, 0);

    private Paths() {}

    /** Thresholds that a handful of rows fall on either side of, with a path left out now and then. */
    public static FastPaths tiny(Dice dice) {
        return new FastPaths(
                        Set.of(FastPath.values()),
                        dice.among(0, 2, 1_000),
                        dice.among(1, 2, 8),
                        dice.among(0L, Long.MAX_VALUE),
                        dice.among(1, 3, 1_000),
                        dice.among(0, 0, 1),
                        dice.among(2, 4, 10_000),
                        dice.among(1, 8),
                        dice.among(1, 200),
                        dice.among(0, 1, 100))
                .without(Arrays.stream(FastPath.values())
                        .filter(path -> dice.chance(8))
                        .toArray(FastPath[]::new));
    }
}
