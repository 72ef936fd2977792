package io.github.deepsync.internal.sql.locks;

import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Stamp;
import java.util.stream.Stream;

/**
 * Picks the column to write where a lock alone is not enough. The application's role may have the right to a few columns only, and
 * a trigger may watch the others, so those that DeepSync writes anyway come first.
 */
record OwnColumns(SyncGraph graph, MappedEntity entity) {

    /** Whether an attribute is one that DeepSync writes or follows. */
    boolean has(Attribute attribute) {
        return Stream.concat(written(), followed()).anyMatch(attribute::equals);
    }

    /** A column that can be set to the value that it has. An identity column may refuse even that, so the key comes last. */
    Column toRewrite() {
        Marker marker = entity.marker();
        return Stream.of(
                        written().map(Attribute::column),
                        Stream.ofNullable(marker == null ? null : marker.column()),
                        followed().map(Attribute::column),
                        updatable().map(Attribute::column))
                .flatMap(columns -> columns)
                .filter(column -> column != null && entity.storage().indexOf(column.table()) >= 0)
                .findFirst()
                .orElse(entity.id().columns().get(0));
    }

    private Stream<Attribute> written() {
        return Stream.concat(
                graph.channelsOf(entity.type(), PropertyChannel.class)
                        .map(channel -> entity.attribute(channel.property())),
                entity.lifecycle().stamps().stream()
                        .filter(stamp -> !stamp.comesUnasked())
                        .map(Stamp::attribute));
    }

    private Stream<Attribute> followed() {
        return updatable().filter(attribute -> graph.uses(new Property(entity.type(), attribute.path())));
    }

    private Stream<Attribute> updatable() {
        return entity.attributes().values().stream()
                .filter(attribute -> attribute.isUpdatable() && attribute.generator() == null);
    }
}
