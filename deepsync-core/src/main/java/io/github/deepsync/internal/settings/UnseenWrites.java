package io.github.deepsync.internal.settings;

/** What becomes of a bulk statement that writes what a cascade depends on. */
public enum UnseenWrites {
    WARN,
    FAIL,
    IGNORE,
    CASCADE
}
