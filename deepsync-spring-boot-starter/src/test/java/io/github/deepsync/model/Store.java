package io.github.deepsync.model;

import static io.github.deepsync.support.Identified.with;

import io.github.deepsync.model.Shape.Relation;
import io.github.deepsync.model.World.Cell;
import io.github.deepsync.model.World.Link;
import io.github.deepsync.model.World.Ref;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.beans.BeanUtils;
import org.springframework.test.util.ReflectionTestUtils;

/** Translates between worlds and entities. */
final class Store {
    private final EntityManager em;

    Store(EntityManager em) {
        this.em = em;
    }

    /** Does to the entities what turns one world into the other. */
    void write(World before, World after) {
        for (Ref row : after.rows()) {
            if (!before.rows().contains(row)) {
                em.persist(with((Deletable) BeanUtils.instantiateClass(row.type()), row.id()));
            }
            if (before.deleted().contains(row) != after.deleted().contains(row)) {
                entity(row).deletedAt = after.isLive(row) ? null : Instant.now();
            }
        }
        after.values().forEach((cell, value) -> {
            if (!value.equals(before.values().getOrDefault(cell, 0))) {
                Object entity = entity(cell.row());
                ReflectionTestUtils.setField(
                        entity,
                        cell.name(),
                        field(entity, cell.name()) instanceof Boolean ? (Object) (value == 1) : value);
            }
        });
        before.links().stream().filter(link -> !after.links().contains(link)).forEach(link -> relink(link, false));
        after.links().stream().filter(link -> !before.links().contains(link)).forEach(link -> relink(link, true));
    }

    /** The world as the session shows it, loading whatever it has not yet. */
    World read() {
        World world = World.empty();
        for (Class<?> type : Shape.TYPES) {
            for (Deletable entity : em.createQuery("from " + type.getSimpleName(), Deletable.class)
                    .getResultList()) {
                Ref row = new Ref(type, entity.id);
                world.rows().add(row);
                if (entity.deletedAt != null) {
                    world.deleted().add(row);
                }
                if (entity.deletedByCascade) {
                    world.flagged().add(row);
                }
                Shape.SLOTS.stream().filter(slot -> slot.type() == type).forEach(slot -> world.values()
                        .put(new Cell(row, slot.name()), number(field(entity, slot.name()))));
                Arrays.stream(Relation.values())
                        .filter(relation -> relation.holder == type)
                        .forEach(relation -> linked(entity, relation).forEach(other -> world.links()
                                .add(new Link(relation, row, new Ref(relation.other, ((Identified) other).id)))));
            }
        }
        return world;
    }

    @SuppressWarnings("unchecked")
    private void relink(Link link, boolean add) {
        Object holder = entity(link.holder());
        if (!link.relation().isToMany()) {
            ReflectionTestUtils.setField(holder, link.relation().field, add ? entity(link.other()) : null);
        } else if (add) {
            ((Set<Object>) field(holder, link.relation().field)).add(entity(link.other()));
        } else {
            ((Set<Object>) field(holder, link.relation().field)).remove(entity(link.other()));
        }
    }

    private Deletable entity(Ref row) {
        return (Deletable) em.find(row.type(), row.id());
    }

    private static Stream<?> linked(Object entity, Relation relation) {
        Object value = field(entity, relation.field);
        return value instanceof Set<?> set ? set.stream() : Stream.ofNullable(value);
    }

    private static int number(Object value) {
        return value instanceof Boolean set ? (set ? 1 : 0) : (Integer) value;
    }

    private static Object field(Object entity, String name) {
        return ReflectionTestUtils.getField(entity, name);
    }
}
