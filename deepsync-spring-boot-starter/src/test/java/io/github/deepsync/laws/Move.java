package io.github.deepsync.laws;

import io.github.deepsync.laws.Tables.Link;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * A step that takes a child from a parent which removes orphans, and gives it to another or to the same one.
 *
 * @param queryBetween whether a query has Hibernate go through the session while the child has no parent
 * @param readAfter whether the application then reads the new parent's children
 */
record Move(Association association, int pick, boolean queryBetween, boolean readAfter) implements Step {

    /** The link that it starts from, and the one that it makes. */
    record Plan(Link from, Link to) {}

    static boolean suits(Association association) {
        return association.cascade() == Association.Cascade.ORPHANS
                && association.child().isSoft()
                && association.storage() != Association.Storage.SHARED_ID;
    }

    Optional<Plan> plan(Tables tables) {
        // The query runs the update callback of a soft delete. What that edits is saved, unless the row is invalid.
        List<Link> links = Edit.liveLinks(tables, association).stream()
                .filter(link -> !queryBetween
                        || !association.child().reactsToUpdates()
                        || !tables.value(link.child(), "name").equals("INVALID"))
                .toList();
        return Step.pick(links, pick).flatMap(from -> {
            List<Row> free = Edit.freeParents(tables, association);
            List<Row> parents = tables.live(association.parent()).stream()
                    .filter(parent -> parent.equals(from.parent()) || free.contains(parent))
                    .filter(parent -> !association.parent().equals(association.child())
                            || parent.serial() < from.child().serial())
                    .toList();
            return Step.pick(parents, pick / 2).map(parent -> new Plan(from, new Link(parent, from.child())));
        });
    }

    Function<Application, Object> work(Plan plan) {
        return app -> app.tx(() -> {
            Accessors accessors = new Accessors(app.model);
            Object former = app.find(plan.from().parent());
            Object parent = app.find(plan.to().parent());
            Object child = app.find(plan.to().child());
            accessors.unlink(association, former, child);
            if (queryBetween) {
                app.em.createQuery("select 1").getResultList();
            }
            accessors.link(association, parent, child);
            if (readAfter) {
                accessors.linked(parent, association.downward());
            }
            return "done";
        });
    }
}
