package io.github.deepsync.support;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.TestTemplate;

/** Runs a test of a {@link Contract} once on each database, with empty tables. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@TestTemplate
public @interface OnEachDatabase {

    Server[] value() default {Server.H2, Server.POSTGRESQL, Server.MARIADB, Server.MYSQL};
}
