package io.github.deepsync.support;

/** How many cases a generated test tries. The samples are small unless {@code DEEPSYNC_TEST_SAMPLES} is {@code large}. */
public final class Samples {
    private Samples() {}

    public static int of(int small, int large) {
        return areLarge() ? large : small;
    }

    public static boolean areLarge() {
        return "large".equals(System.getenv("DEEPSYNC_TEST_SAMPLES"));
    }
}
