/** Every call into Hibernate that is reflective, differs by version or reaches an internal class, and the start-up proofs that they work. */
@NullMarked
package io.github.deepsync.internal.bridge;

import org.jspecify.annotations.NullMarked;
