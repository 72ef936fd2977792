/** Changes the session's entities and collections without making them dirty. */
@NullMarked
package io.github.deepsync.internal.session.entities;

import org.jspecify.annotations.NullMarked;
