package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Any change to this entity raises the version and the last-modified time of the rows at the other end.
 *
 * <pre>
 * &#64;Touch &#64;ManyToOne(fetch = LAZY) Recipe recipe;
 * </pre>
 *
 * <p>A change is an insert, an update, a delete, a restore, a link or an unlink. A row is touched once per flush, and
 * touches chain. Soft-deleted rows are not touched.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface Touch {}
