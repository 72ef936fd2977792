/** Where the graph's types, properties and relationships live: in tables and columns, and in Hibernate's entities. */
@NullMarked
package io.github.deepsync.internal.schema;

import org.jspecify.annotations.NullMarked;
