package io.github.deepsync.internal.settings;

/** What happens at the commit of a bulk write that a cascade should have followed. */
public enum UnseenWrites {
    WARN,
    FAIL,
    IGNORE
}
