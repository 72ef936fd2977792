package io.github.deepsync.internal.mapping;

import io.github.deepsync.InvalidSyncMappingException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects what is wrong with a mapping, so that one failed start shows all of it. */
final class Mistakes {

    private final Set<String> errors = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    void error(Object where, String cause, String remedy) {
        errors.add(where + ": " + cause + ". " + remedy + ".");
    }

    void error(Object where, Unsupported reason) {
        error(where, reason.cause, reason.remedy);
    }

    void warn(Object where, String cause, String remedy) {
        warnings.add(where + ": " + cause + ". " + remedy + ".");
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    void throwIfAny() {
        if (!errors.isEmpty()) {
            throw new InvalidSyncMappingException(errors);
        }
    }
}
