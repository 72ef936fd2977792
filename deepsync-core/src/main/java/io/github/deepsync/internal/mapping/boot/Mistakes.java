package io.github.deepsync.internal.mapping.boot;

import io.github.deepsync.InvalidSyncMappingException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects what is wrong with a mapping, so that one failed start shows all of it. */
public final class Mistakes {

    private final Set<String> errors = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    public void error(Object where, String cause, String remedy) {
        errors.add(where + ": " + cause + ". " + remedy + ".");
    }

    public void error(Object where, Unsupported reason) {
        error(where, reason.cause, reason.remedy);
    }

    public void warn(Object where, String cause, String remedy) {
        warnings.add(where + ": " + cause + ". " + remedy + ".");
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    public void throwIfAny() {
        if (!errors.isEmpty()) {
            throw new InvalidSyncMappingException(errors);
        }
    }
}
