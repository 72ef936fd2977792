/**
 * Writing a row whole: after its statement, the loaded entity, the caches, the callbacks and the audit, so that the rest
 * of the application sees what the cascade did.
 */
@NullMarked
package io.github.deepsync.internal.store;

import org.jspecify.annotations.NullMarked;
