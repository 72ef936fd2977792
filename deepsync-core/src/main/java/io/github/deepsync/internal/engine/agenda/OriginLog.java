package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** What started a cascade, in words. They are only put together if the log is on. */
public final class OriginLog {
    private final List<Supplier<String>> descriptions = new ArrayList<>();

    public void add(String what, Collection<Key> keys) {
        add(() -> what + " " + IdFormat.of(keys));
    }

    public void add(Supplier<String> description) {
        descriptions.add(description);
    }

    @Override
    public String toString() {
        return descriptions.stream().map(Supplier::get).collect(Collectors.joining("; "));
    }
}
