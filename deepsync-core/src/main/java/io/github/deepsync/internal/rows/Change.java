package io.github.deepsync.internal.rows;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a write does to its rows. */
public sealed interface Change {
    <R> R accept(Visitor<R> visitor);

    /** What the report and the events say of it. Bookkeeping has none, and does not count towards the limits. */
    List<Effect> effects();

    /** The properties that it gives values to, in the order of its effects. */
    default List<Property> properties() {
        return effects().stream().map(Effect::property).filter(Objects::nonNull).toList();
    }

    default boolean raisesVersion() {
        return true;
    }

    /** Whether rows stop being live through it, or start to be. */
    default boolean changesLiveness() {
        return false;
    }

    /** Whether a row is not as this change would leave it. The row comes with the {@link #properties}. */
    default boolean isNeededBy(StoredRow row, RowReader reader) {
        return true;
    }

    /** Stands in for an exhaustive switch, which Java 17 does not have for sealed types. */
    interface Visitor<R> {
        R assign(Assign change);

        R compute(Compute change);

        R softDelete(SoftDelete change);

        R restore();

        R flag(Flag change);

        R touch();

        R clearKey(ClearKey change);

        R destroy();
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
    record Assign(List<Effect> effects, boolean raisesVersion) implements Change {
        public static Assign of(List<? extends PropertyChannel> channels, List<? extends RowValue> values) {
            return new Assign(
                    IntStream.range(0, channels.size())
                            .mapToObj(i -> Effect.of(channels.get(i), values.get(i)))
                            .toList(),
                    channels.stream().anyMatch(PropertyChannel::raisesVersion));
        }

        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.assign(this);
        }

        @Override
        public boolean isNeededBy(StoredRow row, RowReader reader) {
            return row.live()
                    && IntStream.range(0, effects.size())
                            .anyMatch(i -> effects.get(i).isNewTo(row, i, reader));
        }
    }

    /** Has the database work out a property of live rows from all their sources. */
    record Compute(PropertyChannel channel) implements Change {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.compute(this);
        }

        @Override
        public List<Effect> effects() {
            return List.of(Effect.of(channel, new RowValue.Same(null)));
        }

        @Override
        public boolean raisesVersion() {
            return channel.raisesVersion();
        }
    }

    /**
     * Sets the marker of live rows.
     *
     * @param time an {@code Instant} for each row
     */
    record SoftDelete(RowValue time, boolean byCascade) implements Change {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.softDelete(this);
        }

        @Override
        public List<Effect> effects() {
            return Effect.only(ChangeKind.SOFT_DELETED);
        }

        @Override
        public boolean changesLiveness() {
            return true;
        }

        @Override
        public boolean isNeededBy(StoredRow row, RowReader reader) {
            return row.live();
        }
    }

    /** Clears the marker. Of the rows that it reaches, those need it which a cascade has deleted. */
    record Restore() implements Change {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.restore();
        }

        @Override
        public List<Effect> effects() {
            return Effect.only(ChangeKind.RESTORED);
        }

        @Override
        public boolean changesLiveness() {
            return true;
        }

        @Override
        public boolean isNeededBy(StoredRow row, RowReader reader) {
            return !row.live() && row.flagged();
        }
    }

    /** Corrects {@code @DeletedByCascade} alone. */
    record Flag(boolean byCascade) implements Change {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.flag(this);
        }

        @Override
        public List<Effect> effects() {
            return List.of();
        }
    }

    /** Gives rows a new version and last-modified time, and nothing else. */
    record Touch() implements Change {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.touch();
        }

        @Override
        public List<Effect> effects() {
            return Effect.only(ChangeKind.TOUCHED);
        }
    }

    /** Sets the foreign key of rows at the far end of a route to null. */
    record ClearKey(Route route) implements Change {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.clearKey(this);
        }

        @Override
        public List<Effect> effects() {
            return Effect.only(ChangeKind.UNLINKED);
        }
    }

    /** Removes rows physically. They were counted and reported when that was decided. */
    record Destroy() implements Change {
        @Override
        public <R> R accept(Visitor<R> visitor) {
            return visitor.destroy();
        }

        @Override
        public List<Effect> effects() {
            return List.of();
        }

        @Override
        public boolean changesLiveness() {
            return true;
        }
    }
}
