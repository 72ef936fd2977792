package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.RowReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;

/** Works out what a property of some live rows should hold, from what their sources hold now. */
public interface Judge {

    /**
     * Judges a batch of rows.
     *
     * @param prompted whether something along a route gives cause to judge a row
     * @return a verdict for each row that was judged and has voters
     */
    Map<Key, Verdict> judge(List<Key> rows, BiPredicate<Route, Key> prompted);

    static Judge of(PropertyChannel channel, RowReader reader) {
        return of(channel, reader, route -> Set.of());
    }

    /** A judge for a caller that knows which sources have changed along each route. */
    static Judge of(PropertyChannel channel, RowReader reader, Function<Route, Set<Key>> changed) {
        if (channel instanceof ValueChannel value) {
            return new ValueJudge(value, reader, changed);
        }
        if (channel instanceof ComputedChannel computed) {
            return new ComputedJudge(computed, reader);
        }
        return (rows, prompted) -> {
            Map<Key, Verdict> verdicts = new HashMap<>();
            RollupJudge judge = new RollupJudge(reader);
            judge.add((RollupChannel) channel, rows, verdicts);
            judge.run();
            return verdicts;
        };
    }
}
