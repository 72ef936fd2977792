package io.github.deepsync.internal.capture.softdelete;

import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.sql.Sql;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.hibernate.event.spi.EventSource;
import org.hibernate.metamodel.CollectionClassification;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.jspecify.annotations.Nullable;

/**
 * What Hibernate is about to store for a collection over a join table.
 *
 * @param contents the collection, map or array; null if nothing is left
 * @param snapshot what it compares that with; null if it removes all links first
 */
record CollectionWrite(
        PluralAttributeMapping mapping,
        @Nullable Object contents,
        @Nullable Object snapshot,
        EventSource session) {

    /** The column of an {@code @OrderColumn}. */
    static @Nullable String indexOf(PluralAttributeMapping mapping) {
        CollectionClassification kind =
                mapping.getMappedType().getCollectionSemantics().getCollectionClassification();
        return (kind == CollectionClassification.LIST || kind == CollectionClassification.ARRAY)
                        && mapping.getIndexDescriptor() instanceof BasicValuedModelPart index
                ? index.getSelectionExpression()
                : null;
    }

    /** The statement that removes all of an owner's links, with its key bound. */
    static Sql removal(PluralAttributeMapping mapping, String statement, Object owner, EventSource session) {
        List<Sql.Parameter> key = new ArrayList<>();
        mapping.getKeyDescriptor()
                .getKeyPart()
                .decompose(owner, (index, value, column) -> key.add(parameter(column, value)), session);
        return new Sql(statement.replaceFirst("[;\\s]+$", ""), key);
    }

    Collection<?> elements() {
        return Association.elementsOf(contents);
    }

    /** Has Hibernate leave the links of some elements alone, as if it had never loaded them. */
    void forget(Predicate<Object> element) {
        Collection<?> loaded = Association.elementsOf(snapshot);
        if (indexOf(mapping) != null && loaded instanceof List<?> list) {
            IntStream.range(0, list.size())
                    .filter(i -> list.get(i) != null && element.test(list.get(i)))
                    .forEach(i -> list.set(i, null));
        } else {
            loaded.removeIf(each -> each != null && element.test(each));
        }
    }

    /** Has Hibernate leave alone the positions after the last link that it knows. */
    void forgetEmptyEnd() {
        if (snapshot instanceof List<?> loaded) {
            while (loaded.size() > elements().size() && loaded.get(loaded.size() - 1) == null) {
                loaded.remove(loaded.size() - 1);
            }
        }
    }

    /**
     * Closes the gaps among the links that a list cuts off its end. Hibernate deletes at each of those positions, and 6.6 fails a batch
     * in which one has no row.
     *
     * @param move gives the link at one position another
     */
    void closeGapsInEnd(BiConsumer<Long, Long> move) {
        if (snapshot instanceof List<?> loaded && loaded.size() > elements().size()) {
            List<?> end = loaded.subList(elements().size(), loaded.size());
            long free = end();
            for (int i = 0; i < end.size(); i++) {
                if (end.get(i) != null) {
                    if (free < end() + i) {
                        move.accept(end() + i, free);
                    }
                    free++;
                }
            }
            end.removeIf(Objects::isNull);
        }
    }

    /** A position beyond the last of a list. */
    long end() {
        return base() + (long) elements().size();
    }

    /** The positions of a list that Hibernate may write: those that have an element, and those that it cuts off the end. */
    LongPredicate positions() {
        List<?> list = new ArrayList<>(elements());
        int before = Association.elementsOf(snapshot).size();
        return position -> {
            long at = position - base();
            return at >= 0 && (at < list.size() ? list.get((int) at) != null : at < before);
        };
    }

    /** For each key of a map that stands in the join table, the condition that a link has it. */
    List<Sql> mapKeys(String table) {
        List<Sql> conditions = new ArrayList<>();
        for (Object key : contents instanceof Map<?, ?> map ? map.keySet() : Set.of()) {
            List<Sql> equal = new ArrayList<>();
            mapping.getIndexDescriptor()
                    .decompose(
                            key,
                            (index, value, column) -> {
                                if (!column.isFormula()
                                        && column.getContainingTableExpression().equals(table)) {
                                    equal.add(new Sql(
                                            column.getSelectionExpression() + " = ?",
                                            List.of(parameter(column, value))));
                                }
                            },
                            session);
            if (!equal.isEmpty()) {
                conditions.add(Sql.join(" and ", equal));
            }
        }
        return conditions;
    }

    private int base() {
        return Math.max(0, mapping.getIndexMetadata().getListIndexBase());
    }

    @SuppressWarnings("unchecked")
    private static Sql.Parameter parameter(SelectableMapping column, @Nullable Object value) {
        return (statement, index, options) ->
                column.getJdbcMapping().getJdbcValueBinder().bind(statement, value, index, options);
    }
}
