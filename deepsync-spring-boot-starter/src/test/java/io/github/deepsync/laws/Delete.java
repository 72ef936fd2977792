package io.github.deepsync.laws;

import io.github.deepsync.laws.Association.Side;
import io.github.deepsync.support.Specifications;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.util.StringUtils;

/**
 * A step that deletes in one of the ways that JPA and Spring Data offer.
 *
 * @param side an association of the entity, or null
 * @param filtered whether the application's own filters are on
 */
record Delete(Kind kind, EntityShape entity, Side side, int pick, boolean filtered) implements Step {

    enum Kind {
        REMOVE,
        REMOVE_A_REFERENCE,
        BY_ID,
        A_DETACHED_COPY,
        DERIVED,
        ALL_BY_ID,
        ALL_BY_ID_IN_BATCH,
        ALL_IN_BATCH,
        BY_SPECIFICATION,
        /** The usual helper takes a child from its parent. It is an orphan then, or else is removed by a call. */
        THROUGH_THE_HELPER
    }

    /** The entity whose rows it names. */
    EntityShape victim() {
        return kind == Kind.THROUGH_THE_HELPER ? side.association().child() : entity;
    }

    /** What to do to each application, if there is anything to do. It returns a count where the method does. */
    Optional<Function<Application, Object>> plan(Tables tables) {
        if (kind == Kind.THROUGH_THE_HELPER) {
            Association association = side.association();
            boolean orphans = association.cascade() == Association.Cascade.ORPHANS;
            return Step.pick(
                            orphans || association.isMappedByChild()
                                    ? Edit.liveLinks(tables, association)
                                    : List.<Tables.Link>of(),
                            pick)
                    .map(link -> app -> app.tx(() -> {
                        Object parent = app.find(link.parent());
                        Object child = app.find(link.child());
                        new Accessors(app.model).unlink(association, parent, child);
                        if (!orphans) {
                            app.em.remove(child);
                        }
                        return "done";
                    }));
        }
        return Step.pick(tables.live(entity), pick).map(row -> app -> {
            Object detached = kind == Kind.A_DETACHED_COPY ? app.tx(() -> app.find(row)) : null;
            // A batch also names the rows that the application cannot see, and those that are deleted already.
            List<Row> batch = tables.all(entity).stream()
                    .filter(each -> each.equals(row) || each.isAloof() || tables.isDeleted(each))
                    .toList();
            return app.tx(() -> {
                if (filtered) {
                    app.enableFilters();
                }
                return delete(app, row, detached, batch.stream().map(app::idOf).toList());
            });
        });
    }

    private Object delete(Application app, Row row, Object detached, List<Object> ids) {
        JpaRepository<Object, Object> repository = app.repositoryOf(entity);
        switch (kind) {
            case REMOVE, THROUGH_THE_HELPER -> app.em.remove(app.find(row));
            case REMOVE_A_REFERENCE -> app.em.remove(app.reference(row));
            case BY_ID -> repository.deleteById(app.idOf(row));
            case A_DETACHED_COPY -> repository.delete(detached);
            case ALL_BY_ID -> repository.deleteAllById(ids);
            case ALL_BY_ID_IN_BATCH -> repository.deleteAllByIdInBatch(ids);
            case ALL_IN_BATCH -> repository.deleteAllInBatch(repository.findAllById(ids));
            case DERIVED -> {
                return Accessors.call(
                        repository, "deleteBy" + StringUtils.capitalize(app.model.attribute("serial")), row.serial());
            }
            case BY_SPECIFICATION -> {
                return deleteBySpecification(app, row);
            }
        }
        return "done";
    }

    private long deleteBySpecification(Application app, Row row) {
        return Specifications.delete(
                Read.specifications(app.repositoryOf(entity)),
                (root, builder) -> builder.and(
                        root.get(app.model.attribute("serial")).in(row.serial(), Row.THEIRS, Row.BANNED),
                        side != null && side.end().isPlural()
                                ? Read.joining(app.model, side).toPredicate(root, null, builder)
                                : builder.conjunction()));
    }
}
