package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Any change to a row at the other end raises the version and the last-modified time of this entity.
 *
 * <pre>
 * &#64;TouchedBy &#64;OneToMany &#64;JoinColumn List&lt;Ingredient&gt; ingredients;
 * </pre>
 *
 * <p>This is {@link Touch}, declared from the other end. The changed entity needs no field that points back.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface TouchedBy {}
