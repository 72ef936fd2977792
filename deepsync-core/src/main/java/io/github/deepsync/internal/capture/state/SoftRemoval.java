package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.schema.Association;
import java.util.HashMap;
import java.util.Map;

/**
 * How an entity with {@code @Deleted} came to be marked in place of a removal.
 *
 * @param orphan whether it was only taken from its parent, so that a new parent takes the removal back
 * @param keptReferences the references that the application cleared, with what DeepSync gave them back
 */
public record SoftRemoval(boolean orphan, Map<Association, Object> keptReferences) {

    public SoftRemoval(boolean orphan) {
        this(orphan, new HashMap<>(0));
    }
}
