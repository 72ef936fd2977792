package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Changes of this entity flow to the other end of the association.
 *
 * <pre>
 * &#64;SyncTo &#64;OneToMany(mappedBy = "author") List&lt;Post&gt; posts;
 * </pre>
 *
 * <p>The association is never loaded for this. {@link SyncFrom} on the other end declares the same edge, and one of the
 * two is enough.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface SyncTo {

    /** The {@link Syncable} names that the edge carries: {@code "*"} for all that both ends have, {@code {}} for none. */
    String[] properties() default "*";

    /** What deleting this entity does to the rows at the other end. */
    DeleteRule onDelete() default DeleteRule.DEFAULT;
}
