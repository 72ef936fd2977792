package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets a property send and receive values over {@link SyncTo} and {@link SyncFrom} edges.
 *
 * <pre>
 * &#64;Syncable(rule = Agreement.ALL) boolean done;
 * </pre>
 *
 * <p>Both ends must declare the property, with the same type. A value that the application gives to a row is left alone
 * by the cascade of that flush. Bulk JPQL and SQL go unseen: call {@link DeepSync#sync} after them.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface Syncable {

    /** The name that pairs this property with those of other entities. By default, the attribute's own. */
    String name() default "";

    /** How this property takes its value from its sources. It has no bearing on what the property sends. */
    Agreement rule() default Agreement.UNANIMOUS;

    /**
     * Whether only DeepSync writes the property, as with a {@link Rollup}. What the application puts in a stored row is
     * ignored, so the row keeps its voters' verdict, or what it held if there is none. For every rule but {@code UNANIMOUS}.
     */
    boolean enforced() default false;

    /**
     * A boolean attribute of this entity that must be true as well, for {@code ALL} and {@code ANY}. With no voters it decides
     * alone. The property is then always enforced.
     */
    String and() default "";
}
