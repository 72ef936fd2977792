/**
 * The rules: from the changes of one flush to the steps that follow, until nothing changes. It reaches the database
 * through {@link io.github.deepsync.internal.engine.RowAccess} alone, and knows neither Hibernate nor SQL.
 */
@NullMarked
package io.github.deepsync.internal.engine;

import org.jspecify.annotations.NullMarked;
