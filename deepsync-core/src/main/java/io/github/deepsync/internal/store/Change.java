package io.github.deepsync.internal.store;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Stamping;
import io.github.deepsync.internal.keys.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a write does to its rows. */
public sealed interface Change {
    /** Java 17 cannot switch over sealed types, so switches go by this. */
    enum Kind {
        ASSIGN,
        COMPUTE,
        SOFT_DELETE,
        RESTORE,
        FLAG,
        TOUCH,
        CLEAR_KEY,
        DESTROY
    }

    Kind kind();

    /** What the report and the events say of it. Bookkeeping has none, and does not count towards the limits. */
    default List<Effect> effects() {
        return switch (kind()) {
            case SOFT_DELETE -> Effect.only(ChangeKind.SOFT_DELETED);
            case RESTORE -> Effect.only(ChangeKind.RESTORED);
            case TOUCH -> Effect.only(ChangeKind.TOUCHED);
            case CLEAR_KEY -> Effect.only(ChangeKind.UNLINKED);
            case FLAG, DESTROY -> List.of();
            case ASSIGN, COMPUTE -> throw new IllegalStateException("Its record says which");
        };
    }

    /** The properties that it gives values to, in the order of its effects. */
    default List<Property> properties() {
        List<Property> properties = new ArrayList<>(1);
        for (Effect effect : effects()) {
            if (effect.property() != null) {
                properties.add(effect.property());
            }
        }
        return properties;
    }

    default Stamping stamping() {
        return Stamping.ALL;
    }

    /** Whether rows stop being live through it, or start to be. */
    default boolean changesLiveness() {
        return switch (kind()) {
            case SOFT_DELETE, RESTORE, DESTROY -> true;
            case ASSIGN, COMPUTE, FLAG, TOUCH, CLEAR_KEY -> false;
        };
    }

    /** Whether a row is not as this change would leave it. The row comes with the {@link #properties}. */
    default boolean isNeededBy(StoredRow row, RowReader reader) {
        return switch (kind()) {
            case ASSIGN ->
                row.live()
                        && IntStream.range(0, effects().size())
                                .anyMatch(i -> effects().get(i).isNewTo(row, i, reader));
            case SOFT_DELETE -> row.live();
            case RESTORE -> !row.live() && row.flagged();
            case COMPUTE, FLAG, TOUCH, CLEAR_KEY, DESTROY -> true;
        };
    }

    /** One thing that a change is reported as. */
    record Effect(ChangeKind kind, @Nullable Property property, RowValue value) {
        public static List<Effect> only(ChangeKind kind) {
            return List.of(new Effect(kind, null, new RowValue.Same(null)));
        }

        public static Effect of(PropertyChannel channel, RowValue value) {
            return new Effect(channel.changeKind(), channel.property(), value);
        }

        /** Whether the row holds another value than this, as the nth of its properties. */
        public boolean isNewTo(StoredRow row, int index, RowReader reader) {
            return property == null || !reader.same(property, row.values().get(index), value.of(row.key()));
        }
    }

    /** Gives values to properties of live rows. */
    record Assign(List<Effect> effects, Stamping stamping) implements Change {
        @Override
        public Kind kind() {
            return Kind.ASSIGN;
        }

        public static Assign of(List<? extends PropertyChannel> channels, List<? extends RowValue> values) {
            Stamping stamping = Stamping.NONE;
            for (PropertyChannel channel : channels) {
                stamping = stamping.with(channel.stamping());
            }
            return new Assign(Lists.indexed(channels, (channel, i) -> Effect.of(channel, values.get(i))), stamping);
        }
    }

    /** Has the database work out a property of live rows from all their sources. */
    record Compute(PropertyChannel channel) implements Change {
        @Override
        public Kind kind() {
            return Kind.COMPUTE;
        }

        @Override
        public List<Effect> effects() {
            return List.of(Effect.of(channel, new RowValue.Same(null)));
        }

        @Override
        public Stamping stamping() {
            return channel.stamping();
        }
    }

    /**
     * Sets the marker of live rows.
     *
     * @param time an {@code Instant} for each row
     */
    record SoftDelete(RowValue time, boolean byCascade) implements Change {
        @Override
        public Kind kind() {
            return Kind.SOFT_DELETE;
        }
    }

    /** Clears the marker. Of the rows that it reaches, those need it which a cascade has deleted. */
    record Restore() implements Change {
        @Override
        public Kind kind() {
            return Kind.RESTORE;
        }
    }

    /** Corrects {@code @DeletedByCascade} alone. */
    record Flag(boolean byCascade) implements Change {
        @Override
        public Kind kind() {
            return Kind.FLAG;
        }
    }

    /** Gives rows a new version and last-modified time, and nothing else. */
    record Touch() implements Change {
        @Override
        public Kind kind() {
            return Kind.TOUCH;
        }
    }

    /** Sets the foreign key of rows at the far end of a route to null. */
    record ClearKey(Route route) implements Change {
        @Override
        public Kind kind() {
            return Kind.CLEAR_KEY;
        }
    }

    /** Removes rows physically. They were counted and reported when that was decided. */
    record Destroy() implements Change {
        @Override
        public Kind kind() {
            return Kind.DESTROY;
        }
    }
}
