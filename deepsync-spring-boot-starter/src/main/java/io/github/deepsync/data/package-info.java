/** What DeepSync adds to Spring Data repositories. */
@NullMarked
package io.github.deepsync.data;

import org.jspecify.annotations.NullMarked;
