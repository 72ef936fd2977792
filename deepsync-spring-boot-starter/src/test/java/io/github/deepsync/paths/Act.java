package io.github.deepsync.paths;

import io.github.deepsync.paths.Graph.Link;
import io.github.deepsync.paths.Graph.Node;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.Hibernate;
import org.springframework.test.util.ReflectionTestUtils;

/** One thing that an application does within a transaction. It does nothing if a row that it names is missing. */
sealed interface Act {
    void run(RunningGraph app);

    record Insert(Node node, long id, Map<String, Object> values, Map<String, Long> parents) implements Act {
        @Override
        public void run(RunningGraph app) {
            if (app.deepSync().withDeleted(() -> app.find(node, id)).isEmpty()) {
                Object row = app.instantiate(node.name() + (node.subclassed() && id % 2 == 0 ? "Sub" : ""));
                app.set(row, "id", id);
                values.forEach((attribute, value) -> app.set(row, attribute, value));
                app.graph.linksFrom(node).forEach(link -> app.find(link.parent(), parents.get(link.name()))
                        .ifPresent(parent -> Relink.toggle(link, row, parent)));
                app.em.persist(row);
            }
        }
    }

    record Assign(Node node, long id, Map<String, Object> values) implements Act {
        @Override
        public void run(RunningGraph app) {
            app.find(node, id).ifPresent(row -> values.forEach((attribute, value) -> app.set(row, attribute, value)));
        }
    }

    /** Removes a link that is there, and else adds it, in place of any other if there is room for one only. */
    record Relink(Link link, long child, long parent) implements Act {
        @Override
        public void run(RunningGraph app) {
            app.find(link.child(), child)
                    .ifPresent(row -> app.find(link.parent(), parent).ifPresent(other -> toggle(link, row, other)));
        }

        @SuppressWarnings("unchecked")
        static void toggle(Link link, Object child, Object parent) {
            Object linked = ReflectionTestUtils.getField(child, link.name());
            if (!link.toMany()) {
                ReflectionTestUtils.setField(
                        child, link.name(), parent.equals(Hibernate.unproxy(linked)) ? null : parent);
            } else if (!((Set<Object>) linked).removeIf(each -> parent.equals(Hibernate.unproxy(each)))) {
                ((Set<Object>) linked).add(parent);
            }
        }

        @Override
        public String toString() {
            return "Relink[%s %d to %s %d over %s]".formatted(link.child(), child, link.parent(), parent, link.name());
        }
    }

    /** Has an entity in the session while the cascade runs. */
    record Load(Node node, long id) implements Act {
        @Override
        public void run(RunningGraph app) {
            app.deepSync().withDeleted(() -> app.find(node, id));
        }
    }

    record Remove(Node node, long id) implements Act {
        @Override
        public void run(RunningGraph app) {
            app.find(node, id).ifPresent(app.em::remove);
        }
    }

    record Call(Operation operation, Node node, List<Long> ids) implements Act {
        enum Operation {
            DELETE,
            RESTORE,
            PURGE
        }

        @Override
        public void run(RunningGraph app) {
            Class<?> type = app.type(node.name());
            switch (operation) {
                case DELETE -> app.deepSync().deleteAll(type, ids);
                case RESTORE -> app.deepSync().restoreAll(type, ids);
                case PURGE -> app.deepSync().purgeAll(type, ids);
            }
        }
    }

    record Flush() implements Act {
        @Override
        public void run(RunningGraph app) {
            app.em.flush();
        }
    }
}
