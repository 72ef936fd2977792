package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the property that says whether a row is soft-deleted: a boolean (true is deleted), a nullable date or time
 * (set is deleted), or a {@code long} (0 is live).
 *
 * <pre>
 * &#64;SoftDeleteMarker Instant deletedAt;
 * </pre>
 *
 * <p>Setting it deletes the row, and clearing it restores the row; both cascade. <strong>{@code remove}, and so a
 * repository's delete, destroys the row</strong> unless you add {@code @SQLDelete}, and nothing is hidden from queries unless
 * you add {@code @SQLRestriction}. {@link Deleted} does both. An entity with Hibernate's {@code @SoftDelete} needs no marker.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface SoftDeleteMarker {}
