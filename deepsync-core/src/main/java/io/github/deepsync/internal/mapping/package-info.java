/** From annotations and Hibernate's metamodel to the graph and the schema, with every mistake reported at start-up. */
@NullMarked
package io.github.deepsync.internal.mapping;

import org.jspecify.annotations.NullMarked;
