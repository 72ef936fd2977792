package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a boolean that is true while a row is soft-deleted because of its sources. A restore brings back only such rows.
 *
 * <pre>
 * &#64;DeletedByCascade boolean deletedByCascade;
 * </pre>
 *
 * <p>DeepSync maintains it; the application only reads it. Rows of a type without it are deleted by a cascade, but never
 * restored by one.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface DeletedByCascade {}
