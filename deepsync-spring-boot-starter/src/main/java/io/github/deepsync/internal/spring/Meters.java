package io.github.deepsync.internal.spring;

/** The names under which DeepSync is observed. No tag ever holds an id. */
final class Meters {

    static final String CASCADE = "deepsync.cascade";
    static final String ROWS_CHANGED = "deepsync.rows.changed";
    static final String ENTITY_TAG = "entity";
    static final String KIND_TAG = "kind";

    private Meters() {}
}
