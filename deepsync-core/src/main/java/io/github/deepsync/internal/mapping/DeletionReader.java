package io.github.deepsync.internal.mapping;

import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedBy;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.mapping.boot.Annotations;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Storage;
import io.github.deepsync.internal.schema.Times;
import java.lang.annotation.Annotation;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.mapping.SoftDeleteMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Finds out how one entity is deleted: its style, its marker, and what else a soft delete writes. */
final class DeletionReader {
    private final PersistentClass entity;
    private final String name;
    private final Storage storage;
    private final Map<String, Attribute> attributes;
    private final Annotations annotations;
    private final Mistakes mistakes;

    DeletionReader(
            PersistentClass entity,
            Storage storage,
            Map<String, Attribute> attributes,
            Annotations annotations,
            Mistakes mistakes) {
        this.entity = entity;
        this.name = EntityReader.nameOf(entity);
        this.storage = storage;
        this.attributes = attributes;
        this.annotations = annotations;
        this.mistakes = mistakes;
    }

    static Marker softDeleteMarker(String table, SoftDeleteMapping mapping) {
        return new Marker(Column.plain(table, mapping.getColumnName(), mapping.getJdbcMapping()), null);
    }

    DeleteStyle style(@Nullable Marker marker) {
        if (marker == null) {
            return hasCustomDelete() ? DeleteStyle.OPAQUE : DeleteStyle.PHYSICAL;
        } else if (marker.attribute() != null && has(Deleted.class)) {
            return DeleteStyle.DELETED;
        }
        return hasCustomDelete() || marker.attribute() == null ? DeleteStyle.SOFT_REMOVE : DeleteStyle.MARKER;
    }

    @Nullable
    Marker marker(EntityPersister persister, StorageReader storages) {
        Class<? extends Annotation> annotation = has(Deleted.class) ? Deleted.class : SoftDeleteMarker.class;
        String at = "@" + annotation.getSimpleName();
        Attribute attribute = only(annotation);
        SoftDeleteMapping softDelete = persister.getSoftDeleteMapping();
        if (softDelete != null) {
            if (attribute != null) {
                mistakes.error(
                        name + "." + attribute.path(),
                        "the entity has both " + at + " and @SoftDelete",
                        has(Deleted.class) ? "Remove @SoftDelete" : "Keep one of them");
            }
            return softDeleteMarker(storage.root().name(), softDelete);
        }
        if (attribute == null) {
            return null;
        }
        ColumnChecks.requireWritable(name, attribute, storage, mistakes);
        Column column = attribute.requireColumn();
        String where = name + "." + attribute.path();
        if (!Marker.supports(column.javaType())) {
            mistakes.error(
                    where,
                    at + " is on a " + column.javaType().getSimpleName(),
                    "Use a boolean, or a nullable Instant, LocalDateTime, OffsetDateTime or Date, or a long");
        } else if (Times.supports(column.javaType())
                && column.storesAsNull(null)
                && storages.isRequired(column.table(), column.name())) {
            mistakes.error(
                    where, "this " + at + " cannot be null, so no row could be live", "Make its column nullable");
        }
        if (has(Deleted.class)) {
            checkDeleted(where, attribute, persister);
        }
        return new Marker(column, attribute);
    }

    @Nullable
    Attribute flag(@Nullable Marker marker) {
        Attribute flag = companion(DeletedByCascade.class, marker);
        if (flag != null && flag.requireColumn().javaType() != Boolean.class) {
            mistakes.error(name + "." + flag.path(), "@DeletedByCascade is not on a boolean", "Make it a boolean");
            return null;
        }
        return flag;
    }

    @Nullable
    Attribute deletedBy(@Nullable Marker marker) {
        Attribute author = companion(DeletedBy.class, marker);
        if (author != null && author.isPrimitive()) {
            mistakes.error(
                    name + "." + author.path(),
                    "@DeletedBy is null while the row is live, which a primitive cannot hold",
                    "Use the wrapper type");
        }
        return author;
    }

    private void checkDeleted(String where, Attribute marker, EntityPersister persister) {
        if (has(SoftDeleteMarker.class)) {
            mistakes.error(where, "the entity has both @Deleted and @SoftDeleteMarker", "Remove @SoftDeleteMarker");
        }
        if (hasCustomDelete()) {
            mistakes.error(where, "the entity has both @Deleted and @SQLDelete", "Remove @SQLDelete");
        }
        String restriction = Objects.requireNonNullElse(entity.getWhere(), "").toLowerCase(Locale.ROOT);
        if (List.of(restriction.split("\\W+", -1))
                .contains(marker.requireColumn().name().replaceAll("\\W", "").toLowerCase(Locale.ROOT))) {
            mistakes.error(
                    where,
                    "an @SQLRestriction on it would hide the rows from withDeleted and from their children",
                    "Remove @SQLRestriction");
        }
        if (!persister.isMutable()) {
            mistakes.error(where, "a soft delete is an update, but the entity is @Immutable", "Remove @Immutable");
        }
        if (!new Annotations(entity.getRootClass()).with(Deleted.class).containsKey(marker.path())) {
            mistakes.error(
                    where,
                    "@Deleted is in a subclass, so queries for " + EntityReader.nameOf(entity.getRootClass())
                            + " could not hide the rows",
                    "Move it to the root of the hierarchy");
        }
    }

    private @Nullable Attribute companion(Class<? extends Annotation> type, @Nullable Marker marker) {
        Attribute attribute = only(type);
        if (attribute != null && marker == null && !has(SoftDeleteMarker.class) && !has(Deleted.class)) {
            mistakes.error(
                    name + "." + attribute.path(),
                    "@" + type.getSimpleName() + " is on an entity that is not soft-deletable",
                    "Add a @Deleted attribute, a @SoftDeleteMarker or @SoftDelete, or remove the property");
        }
        return attribute;
    }

    private boolean hasCustomDelete() {
        return Stream.iterate(entity, Objects::nonNull, PersistentClass::getSuperclass)
                .anyMatch(level -> level.getCustomSQLDelete() != null);
    }

    private boolean has(Class<? extends Annotation> type) {
        return !annotations.with(type).isEmpty();
    }

    /** The one basic attribute that has an annotation. That it is not on a basic attribute is reported elsewhere. */
    private @Nullable Attribute only(Class<? extends Annotation> type) {
        Set<String> paths = annotations.with(type).keySet();
        if (paths.size() > 1) {
            mistakes.error(
                    name + "." + String.join(" and " + name + ".", paths),
                    "an entity can have only one @" + type.getSimpleName(),
                    "Remove the others");
        }
        Attribute attribute = paths.stream()
                .findFirst()
                .map(attributes::get)
                .filter(found -> found.column() != null)
                .orElse(null);
        if (attribute != null) {
            ColumnChecks.requireReadable(name, attribute, storage, mistakes);
        }
        return attribute;
    }
}
