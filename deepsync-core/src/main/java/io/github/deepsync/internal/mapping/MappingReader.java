package io.github.deepsync.internal.mapping;

import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedBy;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.InvalidSyncMappingException;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.Touch;
import io.github.deepsync.TouchedBy;
import io.github.deepsync.UnsupportedDatabaseException;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.RouteName;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.hiding.Hiding;
import io.github.deepsync.internal.mapping.boot.Annotations;
import io.github.deepsync.internal.mapping.boot.BootModel;
import io.github.deepsync.internal.mapping.boot.DynamicUpdates;
import io.github.deepsync.internal.mapping.boot.EmbeddedGenerators;
import io.github.deepsync.internal.mapping.boot.HidingReader;
import io.github.deepsync.internal.mapping.boot.KeptColumns;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.mapping.boot.SoftDeleteStatements;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Lifecycle;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.search.SearchIndex;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.sql.Catalog;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.hibernate.annotations.SQLUpdate;
import org.hibernate.boot.Metadata;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.mapping.PersistentClass;

/** Reads a persistence unit in two steps, since Hibernate builds its metamodel only after it has called integrators. */
public final class MappingReader {

    private static final List<String> HISTORY =
            List.of("org.hibernate.annotations.Audited", "org.hibernate.annotations.Temporal");

    private final Map<PersistentClass, Annotations> classes = new LinkedHashMap<>();
    private final Mistakes mistakes = new Mistakes();
    private final Metadata metadata;
    private final Hiding hiding;
    private final SearchIndex search;
    private final EmbeddedGenerators generators = new EmbeddedGenerators();

    /** Finds the annotations, and adjusts the boot model to them. */
    public MappingReader(Metadata metadata, SessionFactoryImplementor factory, Settings settings, SearchIndex search) {
        this.metadata = metadata;
        this.search = search;
        metadata.getEntityBindings().stream()
                .sorted(Comparator.comparing(PersistentClass::getEntityName))
                .forEach(entity -> classes.put(entity, new Annotations(entity)));

        classes.forEach((entity, annotations) -> {
            generators.watch(entity);
            KeptColumns.protect(entity, annotations);
            SoftDeleteStatements.complete(entity, annotations, factory);
        });
        DynamicUpdates.enable(metadata, BootModel.syncedEntities(metadata, classes));
        hiding = HidingReader.read(metadata, classes, settings.hidesDeletedPartners(), mistakes);
        hiding.install(factory);
        search.leaveOutDeleted(classes.keySet().stream()
                .filter(this::hidesMarkedRows)
                .<Class<?>>map(PersistentClass::getMappedClass)
                .toList());
    }

    public boolean foundAnnotations() {
        return classes.values().stream().anyMatch(Annotations::usesDeepSync);
    }

    /**
     * Builds the graph and the schema.
     *
     * @throws InvalidSyncMappingException with every mistake found
     */
    public Mapping read(SessionFactoryImplementor factory) {
        Catalog catalog = new Catalog(dialect(factory.getJdbcServices().getDialect()));
        EntityModel model = new EntityModel(factory, catalog, classes, generators, mistakes);
        Set<RouteName> routeNames = new LinkedHashSet<>();
        SyncableReader syncables = new SyncableReader(model, mistakes);
        List<Edge> edges = new EdgeReader(model, syncables, mistakes).read(routeNames);
        syncables.checkEnforced(edges, mistakes);
        RollupReader rollupReader =
                new RollupReader(model, new FragmentTranslator(factory), catalog.declaredDialect(), mistakes);
        List<PropertyChannel> derived = new ArrayList<>(rollupReader.read(routeNames));
        ComputedReader computedReader = new ComputedReader(model, catalog.declaredDialect(), mistakes);
        derived.addAll(computedReader.read(routeNames));
        Set<Route> touches = touches(model, routeNames);
        Schema schema = new Schema(
                model.entities(),
                withLinkEntities(model, edges),
                model.associations(),
                rollupReader.aggregated(),
                computedReader.formulas());
        SyncGraph graph = new SyncGraph(
                model.links().keySet(),
                List.copyOf(routeNames),
                edges,
                syncables.rules(),
                derived,
                touches,
                model.associations().stream()
                        .filter(Association::cascadesRemove)
                        .map(Association::route)
                        .toList(),
                new SharedStorageReader(model, schema).read());
        computedReader.refuseCycles(graph);
        model.entities().forEach(entity -> check(entity, model, graph));
        mistakes.throwIfAny();
        new ScaleCheck(factory, catalog.declaredDialect(), schema, mistakes).run(edges);
        return new Mapping(
                graph,
                schema,
                new DeclaredTablesReader(metadata, factory).read(model, graph),
                catalog,
                hiding,
                search,
                mistakes.warnings());
    }

    private boolean hidesMarkedRows(PersistentClass entity) {
        Annotations annotations = Objects.requireNonNull(classes.get(entity));
        String restriction = Objects.requireNonNullElse(entity.getWhere(), "").toLowerCase(Locale.ROOT);
        return !annotations.with(Deleted.class).isEmpty()
                || annotations.with(SoftDeleteMarker.class).keySet().stream()
                        .flatMap(path -> BootModel.property(entity, path).stream())
                        .flatMap(marker -> marker.getValue().getSelectables().stream())
                        .anyMatch(column -> List.of(restriction.split("\\W+", -1))
                                .contains(column.getText().toLowerCase(Locale.ROOT)));
    }

    private static Map<Relationship, MappedLink> withLinkEntities(EntityModel model, List<Edge> edges) {
        Map<Relationship, MappedLink> links = new LinkedHashMap<>(model.links());
        links.replaceAll((relationship, link) -> model.entities().stream()
                .filter(entity -> link.toLeft() != null
                        && entity.type().hasTrash()
                        && entity.storage().root().name().equals(link.table()))
                .findFirst()
                .map(entity -> link.storedIn(new MappedLink.LinkEntity(
                        entity,
                        edges.stream()
                                .anyMatch(edge -> edge.cascadesDeletes()
                                        && edge.route().relationship().equals(relationship)))))
                .orElse(link));
        return links;
    }

    private Set<Route> touches(EntityModel model, Set<RouteName> routeNames) {
        Set<Route> touches = new LinkedHashSet<>();
        for (MappedEntity entity : model.entities()) {
            for (Class<? extends Annotation> type : List.of(Touch.class, TouchedBy.class)) {
                for (String path : model.annotationsOf(entity.type()).with(type).keySet()) {
                    Property where = new Property(entity.type(), path);
                    for (Route declared : model.follow(where, "@" + type.getSimpleName())) {
                        Route route = type == Touch.class ? declared : declared.reverse();
                        routeNames.add(new RouteName(declared, path));
                        touches.add(route);
                        requireStamp(where, model.entity(route.to()));
                    }
                }
            }
        }
        return touches;
    }

    private void requireStamp(Property where, MappedEntity touched) {
        Lifecycle lifecycle = touched.lifecycle();
        if (lifecycle.stamps().isEmpty() && lifecycle.lastModified() == null) {
            mistakes.error(
                    where,
                    touched.type() + " has neither a version nor a last-modified time to touch",
                    "Give it a @Version, an @UpdateTimestamp or a @LastModifiedDate");
        } else if (lifecycle.stamps().isEmpty() && !lifecycle.observesUpdates()) {
            mistakes.error(
                    where,
                    "nothing sets the @LastModifiedDate of " + touched.type(),
                    "Add @EntityListeners(AuditingEntityListener.class) to it");
        }
    }

    private void check(MappedEntity entity, EntityModel model, SyncGraph graph) {
        EntityType type = entity.type();
        for (Class<? extends Annotation> annotation :
                List.of(SoftDeleteMarker.class, Deleted.class, DeletedByCascade.class, DeletedBy.class)) {
            model.annotationsOf(type)
                    .with(annotation)
                    .keySet()
                    .forEach(path -> model.basic(new Property(type, path), "@" + annotation.getSimpleName()));
        }
        if (type.hasTrash()
                && !type.hasFlag()
                && !graph.channelsOf(type, DeleteChannel.class).allMatch(DeleteChannel::destroys)) {
            mistakes.warn(
                    type,
                    "deletes cascade to it, but it has no @DeletedByCascade, so a restore will not bring its rows back",
                    "Add a @DeletedByCascade boolean");
        }
        if (!graph.inputsFrom(type).isEmpty()) {
            warnOfSecondEntities(entity, model);
        }
        if (graph.channelsOf(type).isEmpty()) {
            return;
        }
        boolean updated = graph.channelsOf(type).stream().anyMatch(channel -> !(channel instanceof DeleteChannel));
        if (updated && !entity.persister().isMutable()) {
            mistakes.error(
                    type, "it is @Immutable, but a cascade would write it", "Remove @Immutable, or the edges into it");
        }
        for (Class<?> level = type.javaType(); level != null; level = level.getSuperclass()) {
            if (updated && level.getAnnotationsByType(SQLUpdate.class).length > 0) {
                mistakes.error(
                        type,
                        "a cascade writes it with SQL of its own, and would bypass its @SQLUpdate",
                        "Remove @SQLUpdate, or the edges into it");
            }
            if (Arrays.stream(level.getAnnotations())
                    .anyMatch(annotation ->
                            HISTORY.contains(annotation.annotationType().getName()))) {
                mistakes.error(
                        type,
                        "a cascade would bypass the history that Hibernate core's @Audited or @Temporal keeps",
                        "Audit it with Envers");
            }
        }
    }

    private void warnOfSecondEntities(MappedEntity source, EntityModel model) {
        for (MappedEntity other : model.entities()) {
            if (other.storage().root().name().equals(source.storage().root().name())
                    && other.persister().isMutable()
                    && !other.persister()
                            .getRootEntityName()
                            .equals(source.persister().getRootEntityName())) {
                mistakes.warn(
                        other.type(),
                        "it is mapped to the table of " + source.type()
                                + ", and a write through it starts none of that entity's cascades",
                        "Make it @Immutable, or call DeepSync.sync after such writes");
            }
        }
    }

    private SqlDialect dialect(Dialect dialect) {
        return SqlDialect.of(dialect)
                .orElseThrow(
                        () -> new UnsupportedDatabaseException(
                                "DeepSync does not know how to lock rows safely on the database behind "
                                        + dialect.getClass().getSimpleName()
                                        + ". Use PostgreSQL, MariaDB or H2 (MySQL 8 works too), or set deepsync.enabled=false."));
    }
}
