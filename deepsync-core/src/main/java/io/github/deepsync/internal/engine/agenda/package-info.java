/** The work that a cascade has yet to do, and what it knows of the rows that it has written. */
@NullMarked
package io.github.deepsync.internal.engine.agenda;

import org.jspecify.annotations.NullMarked;
