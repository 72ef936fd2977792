package io.github.deepsync.laws;

import io.github.deepsync.laws.Tables.Link;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** A step that removes a parent and each of its children by a call of its own, all in one transaction. */
record Dismantle(Association association, int pick, Order order) implements Step {

    enum Order {
        CHILDREN_FIRST,
        CHILDREN_AND_A_FLUSH_FIRST,
        PARENT_FIRST
    }

    /** The result if the flush has saved a child again, over another association that cascades. */
    static final String TAKEN_BACK = "taken back";

    /** The parent, and then its children. */
    Optional<List<Row>> plan(Tables tables) {
        List<Link> links = Edit.liveLinks(tables, association);
        return Step.pick(links, pick).map(Link::parent).map(parent -> Stream.concat(
                        Stream.of(parent),
                        links.stream()
                                .filter(link -> link.parent().equals(parent))
                                .map(Link::child))
                .toList());
    }

    Function<Application, Object> work(List<Row> rows) {
        return app -> app.tx(() -> {
            List<Object> children = rows.stream().skip(1).map(app::find).toList();
            Object parent = app.find(rows.get(0));
            if (order == Order.CHILDREN_FIRST) {
                children.forEach(app.em::remove);
            } else if (order == Order.CHILDREN_AND_A_FLUSH_FIRST && !removeAndFlush(app, parent, children)) {
                return TAKEN_BACK;
            }
            app.em.remove(parent);
            if (order == Order.PARENT_FIRST) {
                children.forEach(app.em::remove);
            }
            return "done";
        });
    }

    /** Returns whether the children are gone. The parent lets go of them first, or the flush would save or refuse them. */
    private boolean removeAndFlush(Application app, Object parent, List<Object> children) {
        if (association.downward().end().exists()) {
            children.forEach(child -> new Accessors(app.model).unlink(association, parent, child));
        }
        children.forEach(app.em::remove);
        app.em.flush();
        return association.child().isSoft() || children.stream().noneMatch(app.em::contains);
    }
}
