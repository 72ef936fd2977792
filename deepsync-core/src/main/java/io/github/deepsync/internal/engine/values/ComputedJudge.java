package io.github.deepsync.internal.engine.values;

import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.engine.agenda.Cause;
import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.RowReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Has the database work out the expression of a {@code @Computed} property, and fits the results to its column. */
record ComputedJudge(ComputedChannel channel, RowReader reader) implements Judge {

    @Override
    public Map<Key, Verdict> judge(List<Key> rows, BiPredicate<Route, Key> prompted) {
        List<Cause> causes = Lists.map(channel.judgedAlong(), route -> new Cause(route, List.of()));
        Map<Key, Verdict> verdicts = new HashMap<>();
        Map<Key, @Nullable Object> results = new HashMap<>();
        reader.compute(channel, rows, results::put);
        results.forEach(
                (key, result) -> verdicts.put(key, new Verdict(true, fitted(result), causeOf(key, causes, prompted))));
        return verdicts;
    }

    private static Cause causeOf(Key row, List<Cause> causes, BiPredicate<Route, Key> prompted) {
        for (Cause cause : causes) {
            if (prompted.test(cause.route(), row)) {
                return cause;
            }
        }
        return causes.get(0);
    }

    private @Nullable Object fitted(@Nullable Object result) {
        try {
            return result instanceof Number
                    ? reader.fit(channel, Subtotal.exact(result))
                    : reader.asStored(channel.property(), result);
        } catch (NumberFormatException notFinite) {
            throw new ValueOutOfRangeException("The computed value for " + channel.property()
                    + " is infinite or not a number. Correct what it reads, or test for that with case.");
        }
    }
}
