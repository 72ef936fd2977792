package io.github.deepsync.model;

import io.github.deepsync.DeepSync;
import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.model.Entities.Numbered;
import io.github.deepsync.model.Histories.Flush;
import io.github.deepsync.model.Histories.Way;
import io.github.deepsync.model.Shape.Relation;
import io.github.deepsync.model.World.Cell;
import io.github.deepsync.model.World.Link;
import io.github.deepsync.model.World.Ref;
import io.github.deepsync.support.App;
import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.annotations.SQLDelete;
import org.springframework.beans.BeanUtils;
import org.springframework.data.jpa.repository.support.SimpleJpaRepository;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.util.ReflectionUtils;

/** Translates between worlds and the entities of one session. */
final class Store {
    private final EntityManager em;
    private final DeepSync deepSync;

    /** The ids that rows were given. */
    private final Map<Ref, Object> ids;

    Store(EntityManager em, DeepSync deepSync, Map<Ref, Object> ids) {
        this.deepSync = deepSync;
        this.em = em;
        this.ids = ids;
    }

    /** Whether a flush is done by a soft {@code remove}, after which the session no longer shows all links. */
    static boolean removes(Flush flush, World before) {
        return flush.way() == Way.REPOSITORY
                && flush.acts().size() == 1
                && isSoftRemove(flush.acts().get(0), before);
    }

    private static boolean isSoftRemove(Act act, World before) {
        return act instanceof Act.Mark mark
                && mark.deleted()
                && before.isLive(mark.row())
                && (mark.row().type().isAnnotationPresent(SQLDelete.class)
                        || mark.row().type() == Entities.Note.class);
    }

    /** The bulk statement that does all of a flush, if it is done that way. It cascades at once. */
    Optional<Runnable> statementFor(Flush flush, World before) {
        Act act = flush.way() == Way.STATEMENT && flush.acts().size() == 1
                ? flush.acts().get(0)
                : null;
        if (act instanceof Act.Assign assign
                && before.isLive(assign.cell().row())
                && !Shape.isKept(assign.cell().row().type(), assign.cell().name())
                // Nothing follows it, so the statement would leave a loaded note as stale as it does without DeepSync.
                && !(assign.cell().row().type() == Entities.Note.class
                        && assign.cell().name().equals("colour"))) {
            Object value =
                    assign.cell().name().equals("colour") ? (Object) assign.value() : (Object) (assign.value() == 1);
            return Optional.of(() -> execute(
                    "update %s set " + assign.cell().name() + " = " + value,
                    assign.cell().row()));
        }
        return isSoftRemove(act, before)
                ? Optional.of(() -> execute("delete from %s", ((Act.Mark) act).row()))
                : Optional.empty();
    }

    private void execute(String statement, Ref row) {
        em.createQuery(statement.formatted(row.type().getSimpleName()) + " where id = :id")
                .setParameter("id", ids.get(row))
                .executeUpdate();
    }

    /** The deleted row that a flush begins by importing, if any. */
    static Optional<Ref> importedIn(Flush flush, World before) {
        List<Ref> rows = before.deleted().stream()
                .filter(row -> flush.way() == Way.IMPORT && Entities.REPOSITORIES.containsKey(row.type()))
                .sorted(Comparator.comparing(Ref::toString))
                .toList();
        return rows.isEmpty()
                ? Optional.empty()
                : Optional.of(rows.get(flush.acts().size() % rows.size()));
    }

    /** Saves a form with the values and links that a deleted row has now. */
    @SuppressWarnings("unchecked")
    void saveOrRestore(Ref row, App app) {
        Numbered form = deepSync.withDeleted(() -> copy((Numbered) Hibernate.unproxy(entity(row)), true));
        ((SoftDeleteRepository<Numbered, ?>) app.bean(Entities.REPOSITORIES.get(row.type()))).saveOrRestore(form);
    }

    /** Does to the entities what turns one world into the other. */
    void write(World before, World after, Flush flush) {
        if (removes(flush, before)) {
            Ref row = ((Act.Mark) flush.acts().get(0)).row();
            repository(row).deleteById(ids.get(row));
            return;
        }
        List<Ref> rows = after.rows().stream()
                .sorted(Comparator.comparing(Ref::toString))
                .toList();
        for (Ref row : rows) {
            if (!before.rows().contains(row)) {
                Numbered entity = (Numbered) BeanUtils.instantiateClass(row.type());
                entity.number = row.id();
                if (flush.way().editsManaged() || flush.way() == Way.LOOP) {
                    em.persist(entity);
                } else {
                    entity = em.merge(entity);
                }
                ids.put(row, field(entity, "id"));
            }
        }
        for (Ref row : rows) {
            List<Consumer<Numbered>> edits = edits(row, before, after);
            Runnable apply = () -> apply(row, flush.way(), entity -> edits.forEach(edit -> edit.accept(entity)));
            if (!edits.isEmpty() && before.deleted().contains(row)) {
                deepSync.withDeleted(() -> {
                    apply.run();
                    return row;
                });
            } else if (!edits.isEmpty()) {
                apply.run();
            }
        }
    }

    /** The world as the session shows it, loading whatever it has not yet. */
    World read() {
        return deepSync.withDeleted(this::readAll);
    }

    private World readAll() {
        World world = World.empty();
        for (Class<?> type : Shape.TYPES) {
            for (Object found :
                    em.createQuery("from " + type.getSimpleName(), Object.class).getResultList()) {
                Numbered entity = (Numbered) Hibernate.unproxy(found);
                Ref row = new Ref(type, entity.number);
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
                                .add(new Link(
                                        relation,
                                        row,
                                        new Ref(relation.other, ((Numbered) Hibernate.unproxy(other)).number)))));
            }
        }
        return world;
    }

    private List<Consumer<Numbered>> edits(Ref row, World before, World after) {
        List<Consumer<Numbered>> edits = new ArrayList<>();
        if (before.deleted().contains(row) != after.deleted().contains(row)) {
            edits.add(entity -> entity.deletedAt = after.isLive(row) ? null : Instant.now());
        }
        after.values().forEach((cell, value) -> {
            if (cell.row().equals(row) && !value.equals(before.values().getOrDefault(cell, 0))) {
                edits.add(entity -> ReflectionTestUtils.setField(
                        entity,
                        cell.name(),
                        field(entity, cell.name()) instanceof Boolean ? (Object) (value == 1) : value));
            }
        });
        before.links().stream()
                .filter(link -> link.holder().equals(row) && !after.links().contains(link))
                .forEach(link -> edits.add(entity -> relink(entity, link, false)));
        after.links().stream()
                .filter(link -> link.holder().equals(row) && !before.links().contains(link))
                .forEach(link -> edits.add(entity -> relink(entity, link, true)));
        return edits;
    }

    private void apply(Ref row, Way way, Consumer<Numbered> edit) {
        Numbered entity =
                way.editsManaged() ? entity(row) : way == Way.LOOP ? meet(row) : copy(entity(row), way != Way.COPY);
        edit.accept(entity);
        if (way == Way.REPOSITORY) {
            repository(row).save(entity);
        } else if (way == Way.COPY || way == Way.FORM) {
            em.merge(entity);
        }
    }

    private Numbered meet(Ref row) {
        Numbered entity = entity(row);
        Set<?> siblings = entity instanceof Entities.Part part && part.item != null
                ? part.item.parts
                : entity instanceof Entities.Item item && item.owner != null ? item.owner.owned : Set.of(entity);
        for (Object sibling : siblings) {
            em.createQuery("from Bystander", Object.class).getResultList();
            if (sibling.equals(entity)) {
                return (Numbered) sibling;
            }
        }
        return entity;
    }

    private static Numbered copy(Numbered original, boolean form) {
        Numbered copy = BeanUtils.instantiateClass(original.getClass());
        Set<String> leftOut = form ? Set.of("deletedByCascade", "owned", "parts") : Set.of();
        ReflectionUtils.doWithFields(
                original.getClass(),
                field -> {
                    Object value = field(original, field.getName());
                    ReflectionTestUtils.setField(
                            copy, field.getName(), value instanceof Set<?> set ? new HashSet<>(set) : value);
                },
                field -> !leftOut.contains(field.getName())
                        && !(form && Shape.isKept(original.getClass(), field.getName())));
        return copy;
    }

    @SuppressWarnings("unchecked")
    private void relink(Object holder, Link link, boolean add) {
        if (!link.relation().isToMany()) {
            ReflectionTestUtils.setField(holder, link.relation().field, add ? entity(link.other()) : null);
        } else if (add) {
            ((Set<Object>) field(holder, link.relation().field)).add(entity(link.other()));
        } else {
            ((Set<Object>) field(holder, link.relation().field)).remove(entity(link.other()));
        }
    }

    @SuppressWarnings("unchecked")
    private SimpleJpaRepository<Numbered, Object> repository(Ref row) {
        return new SimpleJpaRepository<>((Class<Numbered>) row.type(), em);
    }

    private Numbered entity(Ref row) {
        return (Numbered) em.find(row.type(), ids.get(row));
    }

    private static Stream<?> linked(Object entity, Relation relation) {
        Object value = field(entity, relation.field);
        return value instanceof Set<?> set ? set.stream() : Stream.ofNullable(value);
    }

    private static int number(Object value) {
        return value instanceof Boolean set ? (set ? 1 : 0) : Objects.requireNonNullElse((Integer) value, 0);
    }

    private static Object field(Object entity, String name) {
        return ReflectionTestUtils.getField(entity, name);
    }
}
