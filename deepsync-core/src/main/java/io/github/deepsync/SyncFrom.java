package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Changes flow to this entity from the other end of the association.
 *
 * <pre>
 * &#64;SyncFrom &#64;ManyToOne(fetch = LAZY) Author author;
 * </pre>
 *
 * <p>The association is never loaded for this. {@link SyncTo} on the other end declares the same edge, and one of the
 * two is enough.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface SyncFrom {

    /** The {@link Syncable} names that the edge carries: {@code "*"} for all that both ends have, {@code {}} for none. */
    String[] properties() default "*";

    /** What deleting a row at the other end does to this entity. */
    DeleteRule onDelete() default DeleteRule.DEFAULT;
}
