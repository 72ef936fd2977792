/** Builds and runs statements. They are native, since HQL can neither see nor update the rows that Hibernate hides. */
@NullMarked
package io.github.deepsync.internal.sql;

import org.jspecify.annotations.NullMarked;
