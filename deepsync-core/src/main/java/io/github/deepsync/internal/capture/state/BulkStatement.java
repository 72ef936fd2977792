package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.bridge.BulkQuery;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.query.sqm.SqmQuerySource;
import org.hibernate.query.sqm.tree.SqmDmlStatement;
import org.hibernate.query.sqm.tree.delete.SqmDeleteStatement;
import org.hibernate.query.sqm.tree.domain.SqmPath;
import org.hibernate.query.sqm.tree.update.SqmUpdateStatement;

/**
 * A bulk JPQL or criteria statement that writes something which a cascade depends on.
 *
 * @param identity tells it from other statements. It may hold the application's values, and is never shown.
 */
public record BulkStatement(List<EntityType> types, String identity, String message) {

    /** Empty if no cascade would have followed from what it writes. */
    public static Optional<BulkStatement> of(SqmDmlStatement<?> statement, SyncGraph graph, Schema schema) {
        Class<?> target = BulkQuery.targetOf(statement);
        List<MappedEntity> entities = schema.entitiesOf(target);
        String name = target.getSimpleName();
        String what;
        if (statement instanceof SqmUpdateStatement<?> update) {
            what = update.getSetClause().getAssignments().stream()
                    .map(assignment -> pathOf(assignment.getTargetPath()))
                    .filter(path -> entities.stream().anyMatch(entity -> dependedOn(entity, graph, schema)
                            .anyMatch(other -> overlap(path, other))))
                    .map(path -> name + "." + path)
                    .collect(Collectors.joining(", "));
        } else {
            what = entities.stream()
                            .anyMatch(entity ->
                                    comingOrGoingMatters(entity.type(), statement instanceof SqmDeleteStatement, graph))
                    ? name
                    : "";
        }
        if (what.isEmpty()) {
            return Optional.empty();
        }
        String message = describe(statement, what)
                + " started no cascade, so what follows from it may now be wrong. In the same transaction, call DeepSync.sync or syncAll"
                + " for the rows that were written, or repair for rows that were removed or moved. Or set deepsync.unseen-writes=cascade.";
        return Optional.of(new BulkStatement(
                entities.stream().map(MappedEntity::type).toList(),
                textOf(statement).orElse(message),
                message));
    }

    /** The start of a sentence about a statement that writes something. */
    public static String describe(SqmDmlStatement<?> statement, String what) {
        return "A bulk "
                + (statement instanceof SqmUpdateStatement
                        ? "update of "
                        : statement instanceof SqmDeleteStatement ? "delete from " : "insert into ")
                + what;
    }

    /** Criteria would show their values, and so differ at each execution. Hibernate cannot print every kind of node. */
    private static Optional<String> textOf(SqmDmlStatement<?> statement) {
        try {
            return statement.getQuerySource() == SqmQuerySource.HQL
                    ? Optional.of(statement.toHqlString())
                    : Optional.empty();
        } catch (RuntimeException unprintable) {
            return Optional.empty();
        }
    }

    /** Whether something follows from a row of a type that is inserted, or else from one that is removed. */
    public static boolean comingOrGoingMatters(EntityType type, boolean going, SyncGraph graph) {
        return isFollowed(type, graph)
                || graph.storage().linksStoredIn(type).stream().anyMatch(graph::followsLinks)
                || (going
                        ? !graph.deleteEdgesFrom(type).isEmpty()
                                || graph.routesFrom(type).stream().anyMatch(graph::endsAtReadKey)
                        : graph.channelsOf(type, PropertyChannel.class)
                                .anyMatch(channel -> channel.followsLinks() && !(channel instanceof RollupChannel)));
    }

    private static Stream<String> dependedOn(MappedEntity entity, SyncGraph graph, Schema schema) {
        EntityType type = entity.type();
        Stream<Attribute> values = entity.attributes().values().stream().filter(attribute -> {
            Property property = new Property(type, attribute.path());
            return graph.isRead(property) || graph.keeperOf(property).isPresent();
        });
        Stream<Attribute> keys = graph.routesFrom(type).stream()
                .filter(route -> route.reverse().endsAtKeyHolder() && graph.followsLinks(route.relationship()))
                .flatMap(route -> schema.keyAttributes(route).stream());
        Stream<Attribute> marker = Stream.ofNullable(
                isFollowed(type, graph) || !graph.deleteEdgesFrom(type).isEmpty() ? entity.markerAttribute() : null);
        return Stream.of(values, keys, marker).flatMap(attributes -> attributes).map(Attribute::path);
    }

    private static boolean isFollowed(EntityType type, SyncGraph graph) {
        return graph.inputsFrom(type).stream().anyMatch(input -> input.channel().followsLinks());
    }

    public static String pathOf(SqmPath<?> path) {
        String name = path.getReferencedPathSource().getPathName();
        SqmPath<?> parent = path.getLhs();
        return parent == null || parent.getLhs() == null ? name : pathOf(parent) + "." + name;
    }

    /** A statement may set an embeddable as a whole, or the id within a reference. */
    public static boolean overlap(String a, String b) {
        return a.equals(b) || a.startsWith(b + ".") || b.startsWith(a + ".");
    }
}
