/** A small application that uses DeepSync: a tour by default, and a playground under the {@code web} profile. */
@NullMarked
package io.github.deepsync.sample;

import org.jspecify.annotations.NullMarked;
