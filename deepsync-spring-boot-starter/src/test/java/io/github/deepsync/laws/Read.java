package io.github.deepsync.laws;

import io.github.deepsync.laws.Association.Side;
import jakarta.persistence.criteria.From;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.data.jpa.domain.Specification;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.JpaSpecificationExecutor;
import org.springframework.util.StringUtils;

/**
 * A step that only reads.
 *
 * @param side the association that it follows, if its kind needs one
 * @param filtered whether the application's own filters are on
 */
record Read(Kind kind, EntityShape entity, Side side, int pick, View view, boolean filtered) implements Step {

    enum View {
        PLAIN,
        WITH_DELETED,
        /** The rows are loaded within {@code withDeleted}, and their element collections after it. */
        LOOKING_AFTERWARDS
    }

    /** What a kind of read needs of an association. */
    enum Needs {
        NOTHING,
        ASSOCIATION,
        COLLECTION
    }

    enum Kind {
        FIND(Needs.NOTHING),
        REFERENCE(Needs.NOTHING),
        FIND_ALL(Needs.NOTHING),
        FIND_ALL_BY_ID(Needs.NOTHING),
        MULTIPLE(Needs.NOTHING),
        NATURAL_ID(Needs.NOTHING),
        DERIVED(Needs.NOTHING),
        COUNT(Needs.NOTHING),
        CACHED_QUERY(Needs.NOTHING),
        SPECIFICATION(Needs.ASSOCIATION),
        PAGED_GRAPH(Needs.ASSOCIATION),
        FIND_WITH_GRAPH(Needs.ASSOCIATION),
        JOIN(Needs.ASSOCIATION),
        LEFT_JOIN(Needs.ASSOCIATION),
        FETCH_JOIN(Needs.ASSOCIATION),
        LIMITED_FETCH_JOIN(Needs.ASSOCIATION),
        ENTITY_JOIN(Needs.ASSOCIATION),
        CROSS_JOIN(Needs.ASSOCIATION),
        SUBQUERY(Needs.ASSOCIATION),
        SIZE(Needs.COLLECTION),
        IS_EMPTY(Needs.COLLECTION),
        MEMBER_OF(Needs.COLLECTION),
        HIBERNATE_SIZE(Needs.COLLECTION),
        HIBERNATE_CONTAINS(Needs.COLLECTION);

        final Needs needs;

        Kind(Needs needs) {
            this.needs = needs;
        }

        /** Hibernate 7.4 itself cuts a collection short that a limited query fetches from an embeddable. */
        boolean suits(Side side) {
            return side.end().isPlural()
                    ? !(side.association().embedded() && (this == PAGED_GRAPH || this == LIMITED_FETCH_JOIN))
                    : needs != Needs.COLLECTION;
        }
    }

    /** Whether it is one of the reads that the manual lets show a deleted row. */
    boolean isExempt(Tables tables) {
        if (view != View.PLAIN) {
            return false;
        }
        return kind == Kind.REFERENCE
                ? Step.pick(tables.all(entity), pick).filter(tables::isDeleted).isPresent()
                : side != null && tables.model().showsDeleted(side) && tables.straddlesTrash(side.association());
    }

    /** Returns what it saw, as text. */
    String run(Application app, Tables tables, boolean withDeepSync) {
        Row row = Step.pick(tables.all(entity), pick).orElse(null);
        if (row == null) {
            return "no rows";
        }
        Description description = new Description(
                app.model, view == View.PLAIN ? tables.trash() : Set.of(), view != View.LOOKING_AFTERWARDS);
        Function<Supplier<Object>, Object> revealing =
                work -> withDeepSync && view != View.PLAIN ? app.deepSync().withDeleted(work) : work.get();
        return app.tx(() -> {
            if (filtered) {
                app.enableFilters();
            }
            return view == View.LOOKING_AFTERWARDS
                    ? description.of(entity, revealing.apply(() -> read(app, tables, row)))
                    : (String) revealing.apply(() -> description.of(entity, read(app, tables, row)));
        });
    }

    @SuppressWarnings({"deprecation", "removal"
    }) // Hibernate 6.6 has no other ways to load by several ids, or by natural id.
    private Object read(Application app, Tables tables, Row row) {
        JpaRepository<Object, Object> repository = app.repositoryOf(entity);
        String serial = app.model.attribute("serial");
        List<Object> ids = tables.all(entity).stream().map(app::idOf).toList();
        return switch (kind) {
            case FIND -> app.find(row);
            case REFERENCE -> app.reference(row);
            case FIND_ALL -> repository.findAll();
            case FIND_ALL_BY_ID -> repository.findAllById(ids);
            case MULTIPLE ->
                app.em.unwrap(Session.class).byMultipleIds(app.typeOf(entity)).multiLoad(ids);
            case NATURAL_ID ->
                entity.has(EntityShape.Trait.NATURAL_ID)
                        ? app.em
                                .unwrap(Session.class)
                                .bySimpleNaturalId(app.typeOf(entity))
                                .load(row.code())
                        : null;
            case DERIVED ->
                Accessors.call(repository, "findBy" + StringUtils.capitalize(serial) + "LessThanEqual", row.serial());
            case COUNT -> repository.count() + " " + repository.existsById(app.idOf(row));
            case CACHED_QUERY ->
                query(app, "select o from {owner} o")
                        .setHint("org.hibernate.cacheMode", "NORMAL")
                        .getResultList();
            case SPECIFICATION -> specifications(repository).findAll(joining(app.model, side));
            case PAGED_GRAPH ->
                Accessors.call(
                        repository,
                        "find" + StringUtils.capitalize(side.role()) + "By",
                        PageRequest.of(pick % 2, 2, Sort.by(serial)));
            case FIND_WITH_GRAPH ->
                app.em.find(app.typeOf(entity), app.idOf(row), Map.of("jakarta.persistence.loadgraph", graph(app)));
            case JOIN -> list(app, "select o.{serial}, t.{serial} from {owner} o join o.{path} t");
            case LEFT_JOIN -> list(app, "select o.{serial}, t.{serial} from {owner} o left join o.{path} t");
            case FETCH_JOIN -> list(app, "select o from {owner} o left join fetch o.{path}");
            case LIMITED_FETCH_JOIN ->
                query(app, "select o from {owner} o join fetch o.{path} order by o.{serial}")
                        .setMaxResults(2)
                        .getResultList();
            case ENTITY_JOIN ->
                list(
                        app,
                        "select o.{serial}, t.{serial} from {owner} o left join {target} t on t.{serial} = o.{serial}");
            case CROSS_JOIN -> list(app, "select o.{serial}, t.{serial} from {owner} o cross join {target} t");
            case SUBQUERY ->
                list(
                        app,
                        "select o.{serial}, (select count(*) from {target} t) from {owner} o where exists (select 1 from o.{path} x)");
            case SIZE -> list(app, "select o.{serial}, size(o.{path}) from {owner} o");
            case IS_EMPTY -> list(app, "select o.{serial} from {owner} o where o.{path} is empty");
            case MEMBER_OF ->
                tables.all(side.target()).stream()
                        .map(other -> other + ": "
                                + query(
                                                app,
                                                "select o.{serial} from {owner} o where :other member of o.{path} order by 1")
                                        .setParameter("other", app.reference(other))
                                        .getResultList())
                        .toList();
            case HIBERNATE_SIZE ->
                unloadedCollection(app, row).map(Hibernate::size).orElse(-1);
            case HIBERNATE_CONTAINS ->
                unloadedCollection(app, row)
                        .map(collection -> tables.all(side.target()).stream()
                                .filter(other -> Hibernate.contains(collection, app.reference(other)))
                                .map(Row::toString)
                                .toList())
                        .orElse(null);
        };
    }

    @SuppressWarnings("unchecked")
    static JpaSpecificationExecutor<Object> specifications(JpaRepository<Object, Object> repository) {
        return (JpaSpecificationExecutor<Object>) repository;
    }

    /** The rows that have any link. */
    static Specification<Object> joining(Model model, Side side) {
        return (root, query, builder) -> {
            From<?, ?> joined = root;
            for (String step : model.path(side).split("\\.", -1)) {
                joined = joined.join(step);
            }
            return builder.isNotNull(joined.get(model.attribute("serial")));
        };
    }

    private Optional<Collection<Object>> unloadedCollection(Application app, Row row) {
        return Optional.ofNullable(app.find(row))
                .map(owner -> new Accessors(app.model).get(owner, side))
                .map(Accessors::elements);
    }

    private jakarta.persistence.EntityGraph<?> graph(Application app) {
        jakarta.persistence.EntityGraph<?> graph = app.em.createEntityGraph(app.typeOf(entity));
        String[] steps = app.model.path(side).split("\\.", -1);
        if (steps.length == 1) {
            graph.addAttributeNodes(steps);
        } else {
            graph.addSubgraph(steps[0]).addAttributeNodes(steps[1]);
        }
        return graph;
    }

    private List<?> list(Application app, String jpql) {
        return query(app, jpql).getResultList();
    }

    private jakarta.persistence.Query query(Application app, String jpql) {
        String text = jpql.replace("{owner}", entity.className()).replace("{serial}", app.model.attribute("serial"));
        return app.em
                .createQuery(
                        side == null
                                ? text
                                : text.replace("{path}", app.model.path(side))
                                        .replace("{target}", side.target().className()))
                // Hibernate's own cache goes stale where a query reaches further than the tables that it names.
                .setHint(
                        "org.hibernate.cacheable",
                        jpql.startsWith("select o.")
                                || app.model.sidesOf(entity).isEmpty());
    }
}
