package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Keeps a property equal to an aggregate over the live rows of an association.
 *
 * <pre>
 * &#64;Rollup(function = SUM, of = "diamonds.price", plus = "basePrice") BigDecimal totalPrice;
 * &#64;Rollup(function = COUNT, of = "chapters", where = "visible = true") int visibleChapters;
 * </pre>
 *
 * <p>A value that the application writes to it is replaced at the flush. It can feed another roll-up, and send its
 * value as a {@link Syncable}. It is not kept up while its own row is soft-deleted, and is computed anew on a restore.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface Rollup {

    /** The aggregate to compute. */
    Aggregate function();

    /**
     * The association and its attribute, as in {@code "lines.amount"}. It is the association alone for a {@code COUNT} of
     * rows, and with an {@link #expression}.
     */
    String of();

    /** An HQL expression over the aggregated entity's own attributes to aggregate, such as {@code "price * quantity"}. */
    String expression() default "";

    /**
     * For {@code FIRST} and {@code LAST}, the attribute of the aggregated entity that puts its rows in order, or an HQL expression
     * over its own attributes. Rows in which it is null are left out.
     */
    String orderBy() default "";

    /** Whether {@code COUNT} counts different values: of a basic attribute, a to-one reference or the expression. */
    boolean distinct() default false;

    /** An HQL predicate over the aggregated entity's own attributes. Only rows that match are aggregated. */
    String where() default "";

    /** A numeric attribute of this entity to add to the aggregate. Null counts as zero. */
    String plus() default "";

    /**
     * Whether a new value is an edit of its row. If not, the row gets no new version, last-modified stamp, update callback or
     * audit row, and touches no other. Loaded entities, caches, search indexes, listeners and what follows the value still see it.
     */
    boolean touch() default true;
}
