package io.github.deepsync.laws;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.data.domain.Page;

/**
 * Puts the result of a read into words, and loads what is lazy on the way.
 *
 * @param trash the rows that read as null where a reference is allowed to show them
 * @param withLinks whether to follow an entity's associations
 */
record Description(Model model, Set<Row> trash, boolean withLinks) {

    String of(EntityShape entity, Object result) {
        if (result instanceof Page<?> page) {
            return of(entity, page.getContent()) + " of " + page.getTotalElements();
        } else if (result instanceof List<?> list) {
            return list.stream().map(each -> of(entity, each)).sorted().collect(Collectors.joining("\n"));
        } else if (result instanceof Object[] tuple) {
            return Arrays.toString(tuple);
        }
        return result == null || result instanceof Number || result instanceof String
                ? String.valueOf(result)
                : ofEntity(entity, result);
    }

    private String ofEntity(EntityShape entity, Object instance) {
        Accessors accessors = new Accessors(model);
        StringJoiner text = new StringJoiner(" ")
                .add(accessors.rowOf(entity, instance) + " " + accessors.get(instance, "name"))
                .add("active=" + Accessors.getPath(instance, model.pathOfSynced(entity)));
        if (entity.has(EntityShape.Trait.ELEMENTS)) {
            text.add("marks=" + new TreeSet<>(Accessors.elements(accessors.get(instance, "marks"))));
        }
        for (int i = 0; i < entity.embeddables().size(); i++) {
            Object part = accessors.get(instance, "part" + i);
            text.add("part=" + (part == null ? null : accessors.get(part, "part" + i + "edits")));
        }
        for (Association.Side side : withLinks ? model.sidesOf(entity) : List.<Association.Side>of()) {
            Stream<String> linked = accessors.linked(instance, side).stream()
                    .map(other -> other == null ? null : accessors.rowOf(side.target(), other))
                    .filter(row -> row == null || !(model.showsDeleted(side) && trash.contains(row)))
                    .map(String::valueOf);
            text.add(side.role() + "="
                    + (side.end().holder() == Association.Holder.LIST ? linked : linked.sorted()).toList());
        }
        return text.toString();
    }
}
