package io.github.deepsync.internal.capture.bulk;

import io.github.deepsync.internal.capture.state.BulkStatement;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.query.sqm.tree.update.SqmUpdateStatement;

/**
 * What a bulk update sets in the rows of one type.
 *
 * @param attributes those that it names, and all others on the same columns
 * @param raisesVersion whether it gives the rows a new version
 */
record Assignments(MappedEntity entity, List<String> paths, List<Attribute> attributes, boolean raisesVersion) {

    static Assignments of(SqmUpdateStatement<?> update, MappedEntity entity) {
        List<String> paths = Lists.map(
                update.getSetClause().getAssignments(), assignment -> BulkStatement.pathOf(assignment.getTargetPath()));
        List<Attribute> attributes = entity.attributes().values().stream()
                .filter(attribute -> Lists.any(paths, path -> BulkStatement.overlap(path, attribute.path())))
                .flatMap(attribute -> Stream.concat(Stream.of(attribute), entity.twinsOf(attribute).stream()))
                .distinct()
                .toList();
        return new Assignments(
                entity,
                paths,
                attributes,
                update.isVersioned() || Lists.any(attributes, attribute -> attribute.equals(entity.version())));
    }

    boolean changeId() {
        return Lists.any(attributes, Attribute::isInId)
                || Lists.any(paths, path -> path.startsWith(EntityIdentifierMapping.ID_ROLE_NAME));
    }

    boolean setMarker() {
        return Lists.any(attributes, attribute -> attribute.equals(entity.markerAttribute()));
    }

    List<Property> properties() {
        return Lists.map(attributes, attribute -> new Property(entity.type(), attribute.path()));
    }

    /** Whether a cascade could follow from them. */
    boolean matter(WatchedAttributes watched, SyncGraph graph) {
        return watched.passesOnAnyChange()
                || setMarker()
                || changeId()
                || !watched.storedLinks().isEmpty()
                || Lists.any(
                        properties(),
                        property -> graph.isRead(property)
                                || graph.keeperOf(property).isPresent())
                || Lists.any(watched.links(), link -> Lists.any(link.attributes(), attributes::contains));
    }
}
