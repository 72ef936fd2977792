package io.github.deepsync.laws;

import io.github.deepsync.laws.Tables.Link;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A step that removes the children of a parent one by one, and then the parent, all in one transaction.
 *
 * @param flushBetween whether it flushes before it removes the parent
 */
record Dismantle(Association association, int pick, boolean flushBetween) implements Step {

    /** The result if the flush has saved a child again, over another association that cascades. */
    static final String TAKEN_BACK = "taken back";

    /** The rows in the order of their removal. */
    Optional<List<Row>> plan(Tables tables) {
        List<Link> links = Edit.liveLinks(tables, association);
        return Step.pick(links, pick).map(Link::parent).map(parent -> Stream.concat(
                        links.stream()
                                .filter(link -> link.parent().equals(parent))
                                .map(Link::child),
                        Stream.of(parent))
                .toList());
    }

    Function<Application, Object> work(List<Row> rows) {
        return app -> app.tx(() -> {
            List<Object> children =
                    rows.subList(0, rows.size() - 1).stream().map(app::find).toList();
            Object parent = app.find(rows.get(children.size()));
            Accessors accessors = new Accessors(app.model);
            if (flushBetween && association.downward().end().exists()) {
                // The flush would otherwise save them again, or refuse them.
                children.forEach(child -> accessors.unlink(association, parent, child));
            }
            children.forEach(app.em::remove);
            if (flushBetween) {
                app.em.flush();
                if (!association.child().isSoft() && children.stream().anyMatch(app.em::contains)) {
                    return TAKEN_BACK;
                }
            }
            app.em.remove(parent);
            return "done";
        });
    }
}
