package io.github.deepsync.paths;

import io.github.deepsync.paths.Graph.Link;
import io.github.deepsync.paths.Graph.Node;
import jakarta.persistence.Query;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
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

    /**
     * A bulk statement, or the same change through entities.
     *
     * @param condition in HQL, on {@code e}
     * @param values those that an update sets, where a link's is the id of a parent. A delete has none.
     */
    record Bulk(Node node, String condition, Map<String, Object> values) implements Act {
        @Override
        public void run(RunningGraph app) {
            Map<String, Object> set = new TreeMap<>(values);
            for (Link link : app.graph.linksFrom(node)) {
                if (set.containsKey(link.name())) {
                    set.put(
                            link.name(),
                            app.find(link.parent(), (Long) values.get(link.name()))
                                    .orElse(null));
                }
            }
            app.em.flush();
            if (app.usesStatements) {
                String assignments = set.keySet().stream()
                        .map(name -> "e.%1$s = :%1$s".formatted(name))
                        .collect(Collectors.joining(", "));
                Query statement = app.em.createQuery(
                        (set.isEmpty() ? "delete %s e%s" : "update %s e set %s").formatted(node, assignments)
                                + " where " + condition);
                set.forEach(statement::setParameter);
                app.noteMatched(statement.executeUpdate());
            } else {
                // Hibernate would refuse a remove for the sake of the references that earlier acts have loaded.
                if (set.isEmpty()) {
                    app.em.clear();
                }
                List<?> rows = app.em
                        .createQuery("from %s e where %s".formatted(node, condition), Object.class)
                        .getResultList();
                rows.stream()
                        .map(Hibernate::unproxy)
                        .forEach(
                                set.isEmpty()
                                        ? app.em::remove
                                        : row -> set.forEach((name, value) -> app.set(row, name, value)));
                app.em.flush();
                app.noteMatched(rows.size());
            }
        }
    }

    /** Copies some rows under new ids, with their plain values and their references, by a statement or through entities. */
    record Copy(Node node, long upTo, long offset) implements Act {
        @Override
        public void run(RunningGraph app) {
            List<String> copied =
                    new ArrayList<>(List.of("qty", "minutes", "price", "label", "enabled", "lit", "tier"));
            app.graph.linksFrom(node).stream().filter(link -> !link.toMany()).forEach(link -> copied.add(link.name()));
            String originals = " from %s e where e.id <= %d".formatted(node, upTo);
            app.em.flush();
            if (app.usesStatements) {
                Map<String, String> columns = new LinkedHashMap<>(Map.of("id", "e.id + " + offset));
                copied.stream()
                        .map(name -> name.startsWith("link") ? name + ".id" : name)
                        .forEach(name -> columns.put(name, "e." + name));
                columns.putAll(node.primitiveDefaults());
                app.noteMatched(app.em
                        .createQuery("insert into %s (%s) select %s%s"
                                .formatted(
                                        node,
                                        String.join(", ", columns.keySet()),
                                        String.join(", ", columns.values()),
                                        originals))
                        .executeUpdate());
            } else {
                List<?> rows =
                        app.em.createQuery("select e" + originals, Object.class).getResultList();
                for (Object original : rows.stream().map(Hibernate::unproxy).toList()) {
                    Object row = app.instantiate(node.name());
                    app.set(row, "id", (Long) ReflectionTestUtils.getField(original, "id") + offset);
                    copied.forEach(name -> app.set(row, name, ReflectionTestUtils.getField(original, name)));
                    app.em.persist(row);
                }
                app.em.flush();
                app.noteMatched(rows.size());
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
