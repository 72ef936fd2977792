package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Keeps a stored attribute equal to an HQL expression over its own row, and over rows one to-one reference away.
 *
 * <pre>
 * &#64;Computed("quantity * product.price") BigDecimal amount;
 * &#64;Computed("concat(coalesce(parent.path, ''), '/', name)") String path;
 * </pre>
 *
 * <p>A missing reference reads as null, and a soft-deleted row still gives its values. A new row is inserted with what the entity
 * holds, and has its value by the end of that flush. After that, a value that the application writes to it is replaced.
 *
 * <p>It can read and feed roll-ups and other computed values, and send its value as a {@link Syncable}. It is not kept up while
 * its own row is soft-deleted, and is computed anew on a restore.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface Computed {
    /** The expression. It has no parameter or subquery, and reads neither the clock nor chance. */
    String value();

    /** Whether a new value is an edit of its row, as for {@link Rollup#touch}. */
    boolean touch() default true;
}
