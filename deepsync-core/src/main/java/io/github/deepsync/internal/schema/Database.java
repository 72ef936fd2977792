package io.github.deepsync.internal.schema;

/** The databases whose locking DeepSync knows. */
public enum Database {
    POSTGRESQL,
    MARIADB,
    H2
}
