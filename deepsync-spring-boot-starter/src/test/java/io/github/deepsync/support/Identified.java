package io.github.deepsync.support;

import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import java.util.function.Consumer;

/** Tests choose the ids, so that they can name rows in their assertions. */
@MappedSuperclass
public abstract class Identified {

    @Id
    public int id;

    /** Sets an entity's id, and whatever else. */
    public static <T extends Identified> T with(T entity, int id, Consumer<T> setUp) {
        entity.id = id;
        setUp.accept(entity);
        return entity;
    }

    public static <T extends Identified> T with(T entity, int id) {
        return with(entity, id, unused -> {});
    }
}
