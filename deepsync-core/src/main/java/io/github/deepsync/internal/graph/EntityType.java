package io.github.deepsync.internal.graph;

import org.jspecify.annotations.Nullable;

/**
 * A concrete entity class. A row belongs to exactly one, so a polymorphic association is one relationship per subclass.
 *
 * @param hasFlag whether it has a {@code @DeletedByCascade} property
 */
public record EntityType(String name, Class<?> javaType, DeleteStyle deleteStyle, boolean hasFlag) {

    public boolean isSoftDeletable() {
        return deleteStyle != DeleteStyle.PHYSICAL && deleteStyle != DeleteStyle.OPAQUE;
    }

    /** Whether it has {@code @Deleted}. */
    public boolean hasTrash() {
        return deleteStyle == DeleteStyle.DELETED;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof EntityType type && javaType == type.javaType;
    }

    @Override
    public int hashCode() {
        return javaType.hashCode();
    }

    @Override
    public String toString() {
        return name;
    }
}
