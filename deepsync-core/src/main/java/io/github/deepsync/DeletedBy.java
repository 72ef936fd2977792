package io.github.deepsync;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a basic attribute that names who soft-deleted a row, directly or by a cascade: the value of Spring Data's
 * {@code AuditorAware} bean.
 *
 * <pre>
 * &#64;DeletedBy String deletedBy;
 * </pre>
 *
 * <p>A restore clears it. Only DeepSync writes it, and leaves it null if there is no auditor.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD})
public @interface DeletedBy {}
