/** The loop of a cascade, and what starts one. Like the packages below it, it knows neither Hibernate nor SQL. */
@NullMarked
package io.github.deepsync.internal.engine;

import org.jspecify.annotations.NullMarked;
