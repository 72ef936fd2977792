/** Keeps a session in step with the rows that a cascade writes: loaded entities, caches, callbacks and audits. */
@NullMarked
package io.github.deepsync.internal.session;

import org.jspecify.annotations.NullMarked;
