/** The entities and repositories. This is the part to copy. */
@NullMarked
package io.github.deepsync.sample.model;

import org.jspecify.annotations.NullMarked;
