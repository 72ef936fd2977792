package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the property that says whether a row is soft-deleted: a boolean (true is deleted), or a nullable date or time
 * (set is deleted).
 *
 * <pre>
 * &#64;SoftDeleteMarker Instant deletedAt;
 * </pre>
 *
 * <p>Setting it deletes the row, and clearing it restores the row; both cascade. The marker hides nothing from queries:
 * add {@code @SQLRestriction} for that. Nor does it turn {@code remove} into a soft delete: add {@code @SQLDelete}. An
 * entity with Hibernate's {@code @SoftDelete} needs no marker.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface SoftDeleteMarker {}
