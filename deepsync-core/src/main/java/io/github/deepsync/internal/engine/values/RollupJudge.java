package io.github.deepsync.internal.engine.values;

import io.github.deepsync.Aggregate;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.engine.work.Cause;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Subtotal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Computes a {@code @Rollup} from the database's subtotals, in exact arithmetic. */
final class RollupJudge implements Judge {

    private static final Subtotal NOTHING = new Subtotal(0, null);

    private final RollupChannel rollup;
    private final RowReader reader;

    RollupJudge(RollupChannel rollup, RowReader reader) {
        this.rollup = rollup;
        this.reader = reader;
    }

    @Override
    public Map<Key, Verdict> judge(List<Key> rows, BiPredicate<Route, Key> prompted) {
        Map<Key, Subtotal> totals = new HashMap<>();
        for (RollupChannel.Source source : rollup.sources()) {
            reader.subtotals(rollup, source, rows).forEach((key, part) -> totals.merge(key, part, this::join));
        }
        Map<Key, BigDecimal> addends = new HashMap<>();
        if (rollup.plus() != null) {
            for (StoredRow row : reader.read(rollup.type(), rows, rollup.plus())) {
                addends.put(row.key(), exact(row.value()));
            }
        }
        Cause cause = new Cause(rollup.routes().get(0), List.of());
        Map<Key, Verdict> verdicts = new HashMap<>();
        for (Key key : rows) {
            Object aggregate = aggregate(totals.getOrDefault(key, NOTHING));
            Object value = aggregate instanceof Number
                    ? reader.fit(rollup, exact(aggregate).add(addends.getOrDefault(key, BigDecimal.ZERO)))
                    : reader.asStored(rollup.property(), aggregate);
            verdicts.put(key, new Verdict(true, value, cause));
        }
        return verdicts;
    }

    private @Nullable Object aggregate(Subtotal total) {
        return switch (rollup.function()) {
            case COUNT -> total.count();
            case SUM -> exact(total.value());
            case MIN, MAX -> total.value();
            case AVG ->
                total.count() == 0
                        ? null
                        : exact(total.value()).divide(BigDecimal.valueOf(total.count()), 64, RoundingMode.HALF_UP);
        };
    }

    @SuppressWarnings("unchecked")
    private Subtotal join(Subtotal a, Subtotal b) {
        Object first = a.value();
        Object second = b.value();
        long count = a.count() + b.count();
        if (first == null || second == null) {
            return new Subtotal(count, first == null ? second : first);
        }
        if (rollup.function() == Aggregate.MIN || rollup.function() == Aggregate.MAX) {
            boolean firstIsLess = ((Comparable<Object>) first).compareTo(second) < 0;
            return new Subtotal(count, firstIsLess == (rollup.function() == Aggregate.MIN) ? first : second);
        }
        return new Subtotal(count, exact(first).add(exact(second)));
    }

    private BigDecimal exact(@Nullable Object number) {
        if (number == null) {
            return BigDecimal.ZERO;
        }
        try {
            return number instanceof BigDecimal decimal ? decimal : new BigDecimal(number.toString());
        } catch (NumberFormatException notFinite) {
            throw new ValueOutOfRangeException("The roll-up " + rollup.property()
                    + " met a value that is infinite or not a number. Correct that value, or leave it out with where.");
        }
    }
}
