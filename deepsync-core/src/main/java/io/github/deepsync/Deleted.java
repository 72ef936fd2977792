package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes an entity soft-deletable, with nothing else to write. It goes on a boolean (true is deleted), a nullable date or
 * time (set is deleted), or a {@code long} (0 is live, and deleted is the time in microseconds).
 *
 * <pre>
 * &#64;Deleted Instant deletedAt;
 * </pre>
 *
 * <p>{@code remove} and a repository's deletes set it, cascade, and keep every link. Queries, {@code find} and collections
 * leave deleted rows out, except within {@link DeepSync#withDeleted}. Native SQL does not, and a reference that holds
 * the foreign key still loads its deleted row. A soft delete is an update: {@code @PreRemove} runs only when the row is purged.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface Deleted {}
