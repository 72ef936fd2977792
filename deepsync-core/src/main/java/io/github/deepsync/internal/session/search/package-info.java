/** Keeps the indexes of Hibernate Search, which is optional, in step with cascades and with the trash. */
@NullMarked
package io.github.deepsync.internal.session.search;

import org.jspecify.annotations.NullMarked;
