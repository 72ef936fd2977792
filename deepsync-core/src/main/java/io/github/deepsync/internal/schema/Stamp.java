package io.github.deepsync.internal.schema;

import org.hibernate.generator.BeforeExecutionGenerator;
import org.jspecify.annotations.Nullable;

/** An attribute that changes with every update of its row: the version, or a last-modified time. */
public sealed interface Stamp {

    Attribute attribute();

    /** Whether every write changes it, also one that is not meant to. */
    default boolean comesUnasked() {
        return this instanceof Computed computed && computed.expression() == null;
    }

    /** A numeric version. */
    record Counter(Attribute attribute) implements Stamp {}

    /** A time that Hibernate takes from the JVM. */
    record Clock(Attribute attribute, BeforeExecutionGenerator generator) implements Stamp {}

    /**
     * A value that the database makes.
     *
     * @param expression null if it needs no asking, as with a trigger
     */
    record Computed(Attribute attribute, @Nullable String expression) implements Stamp {}
}
