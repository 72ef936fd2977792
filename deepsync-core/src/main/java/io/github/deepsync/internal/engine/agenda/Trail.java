package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.graph.Route;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The routes by which a cascade came to a step, last first. */
public final class Trail {

    private static final int SHOWN = 8;

    private final Route route;
    private final @Nullable Trail previous;
    private final int depth;

    public Trail(Route route, @Nullable Trail previous) {
        this.route = route;
        this.previous = previous;
        this.depth = previous == null ? 1 : previous.depth + 1;
    }

    public int depth() {
        return depth;
    }

    @Override
    public String toString() {
        Deque<String> types = new ArrayDeque<>();
        Trail first = this;
        for (Trail step = this; step != null; step = step.previous) {
            types.push(step.route.to().name());
            first = step;
        }
        types.push(first.route.from().name());
        return types.stream().limit(SHOWN).collect(Collectors.joining(" -> "))
                + (types.size() > SHOWN ? " -> ... -> " + route.to() : "");
    }
}
