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
}
