package io.github.deepsync.internal.check;

import io.github.deepsync.internal.bridge.Fields;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Times;
import java.math.BigDecimal;
import java.time.temporal.TemporalAccessor;
import java.util.stream.Stream;
import org.hibernate.PropertyAccessException;
import org.jspecify.annotations.Nullable;

/**
 * What the existing rows get in a new column.
 *
 * @param value as SQL, or null for no default
 */
record InitialValue(@Nullable String value, String explanation, boolean needsRepair) {

    /** Any time will do as a first version, and every database takes this spelling. */
    private static final String LONG_AGO = "'2000-01-01 00:00:00'";

    static InitialValue of(MappedEntity entity, Attribute attribute, SyncGraph graph, Literals literals) {
        Column column = attribute.requireColumn();
        Property property = new Property(entity.type(), attribute.path());
        if (attribute.equals(entity.flag())) {
            return new InitialValue(
                    literals.of(column, false), "Rows that are deleted already count as deleted directly.", false);
        } else if (attribute.equals(entity.deletedBy())) {
            return new InitialValue(literals.of(column, null), "The existing rows have none.", false);
        } else if (attribute.equals(entity.version())) {
            return new InitialValue(
                    Times.supports(column.javaType()) ? LONG_AGO : "0",
                    "The existing rows get a first version.",
                    false);
        }
        PropertyChannel keeper = graph.keeperOf(property).orElse(null);
        String value = literals.of(
                column,
                keeper instanceof RollupChannel ? overNoRows(entity, attribute) : constantOf(entity, attribute));
        if (keeper != null) {
            boolean exact =
                    keeper instanceof RollupChannel && !keeper.isRounded() && column.javaType() == BigDecimal.class;
            return new InitialValue(
                    value,
                    "DeepSync.repair() then gives the existing rows their values."
                            + (exact ? " It needs as many decimals as those have." : ""),
                    true);
        }
        boolean synced = graph.channelsOf(entity.type(), ValueChannel.class)
                .anyMatch(channel -> channel.property().equals(property));
        return new InitialValue(
                value,
                (value == null
                                ? "Unless the mapping has a default, the existing rows get null."
                                : "Unless the mapping has a default, the existing rows get what new " + entity.type()
                                        + "() holds. Check that it suits them.")
                        + (synced ? " DeepSync.syncAll would give them that of their sources." : ""),
                feedsKeptValue(property, graph));
    }

    private static boolean feedsKeptValue(Property property, SyncGraph graph) {
        return Stream.concat(
                        graph.readersOf(property).stream().map(ChannelInput::channel),
                        graph.addersOf(property).stream())
                .anyMatch(channel -> channel instanceof PropertyChannel reader && reader.isKept());
    }

    private static @Nullable Object overNoRows(MappedEntity entity, Attribute rollup) {
        return Lists.filter(entity.kept(), kept -> kept.attribute().equals(rollup))
                .get(0)
                .initial();
    }

    /**
     * What every new entity starts with. A time does not count, since it is likely the clock's, and its literal depends on the zone. Nor
     * does a text that Flyway would take for a placeholder.
     */
    private static @Nullable Object constantOf(MappedEntity entity, Attribute attribute) {
        Object value = inNewEntity(entity, attribute);
        boolean unfit = value instanceof TemporalAccessor
                || Times.supports(attribute.requireColumn().javaType())
                || (value instanceof String text && text.contains("${"));
        return !unfit && attribute.requireColumn().same(value, inNewEntity(entity, attribute)) ? value : null;
    }

    private static @Nullable Object inNewEntity(MappedEntity entity, Attribute attribute) {
        try {
            return Fields.initialOf(entity.type().javaType())
                    .filter(instance -> !attribute.isInId())
                    .map(instance -> attribute.within(entity.persister().getValue(instance, attribute.stateIndex())))
                    .orElse(null);
        } catch (PropertyAccessException unset) {
            // A getter may count on what only a loaded entity has.
            return null;
        }
    }
}
