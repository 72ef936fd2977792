/**
 * The immutable sync graph: entity types, the relationships between them, and what follows what. It knows neither
 * Hibernate nor SQL.
 */
@NullMarked
package io.github.deepsync.internal.graph;

import org.jspecify.annotations.NullMarked;
