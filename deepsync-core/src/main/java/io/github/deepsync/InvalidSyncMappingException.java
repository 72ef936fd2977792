package io.github.deepsync;

import java.util.Collection;

/** The entities' DeepSync annotations are wrong or unsupported. Thrown at start-up, with every mistake at once. */
public final class InvalidSyncMappingException extends DeepSyncException {

    private static final long serialVersionUID = 1L;

    /** Creates the exception from one sentence or two for each mistake. */
    public InvalidSyncMappingException(Collection<String> mistakes) {
        super("DeepSync found " + mistakes.size() + (mistakes.size() == 1 ? " mistake" : " mistakes")
                + " in the entity mappings:\n  - " + String.join("\n  - ", mistakes));
    }
}
