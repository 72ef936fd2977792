package io.github.deepsync.internal.settings;

import java.util.List;

/**
 * What becomes of the schema check's findings.
 *
 * @param ignored the names of the tables, keys and columns that are as intended
 */
public record SchemaCheckSettings(Mode mode, List<String> ignored) {

    public static final SchemaCheckSettings DEFAULT = new SchemaCheckSettings(Mode.WARN, List.of());

    /** What a finding does to the start. */
    public enum Mode {
        WARN,
        FAIL,
        OFF
    }
}
