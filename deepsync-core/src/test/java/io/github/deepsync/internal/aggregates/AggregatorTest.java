package io.github.deepsync.internal.aggregates;

import static io.github.deepsync.Aggregate.AVG;
import static io.github.deepsync.Aggregate.COUNT;
import static io.github.deepsync.Aggregate.MAX;
import static io.github.deepsync.Aggregate.MIN;
import static io.github.deepsync.Aggregate.SUM;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AggregatorTest {
    /** A parent whose property holds numbers up to 100, with two decimals. */
    private record Narrow(boolean hasAddend, Optional<Subtotal> storedSubtotal) implements Delta.Parent {
        static final Narrow PLAIN = new Narrow(false, Optional.empty());

        @Override
        public Optional<Object> fit(Object result) {
            BigDecimal number = Subtotal.exact(result).setScale(2, RoundingMode.HALF_UP);
            return number.abs().compareTo(BigDecimal.valueOf(100)) > 0 ? Optional.empty() : Optional.of(number);
        }

        @Override
        public boolean same(Object a, Object b) {
            return a.equals(b);
        }
    }

    @ParameterizedTest
    @EnumSource
    void overNoRowsATotalIsZeroAndAnythingElseIsNull(Aggregate function) {
        Object result = Aggregator.of(function).result(Subtotal.NOTHING);
        assertThat(String.valueOf(result)).isEqualTo(function == COUNT || function == SUM ? "0" : "null");
        assertThat(Aggregator.of(function).isTotal()).isEqualTo(result != null);
    }

    @Test
    void subtotalsMerge() {
        assertThat(Stream.of(COUNT, SUM, AVG, MIN, MAX)
                        .map(function -> resultOver(function, List.of(4, -2, 7)).orElseThrow()))
                .containsExactly(number("3"), number("9"), number("3"), number("-2"), number("7"));
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"FIRST", "LAST"})
    void aDeltaGivesWhatARecountWouldOrNothing(Aggregate function) {
        Random random = new Random(function.name().hashCode());
        int followed = 0;
        for (int i = 0; i < 500; i++) {
            List<Integer> others = values(random);
            List<Integer> before = values(random);
            List<Integer> after = values(random);
            Optional<Object> held = resultOver(function, both(others, before));
            Narrow parent = new Narrow(false, Optional.of(subtotal(SUM, both(others, before))));
            Optional<Object> next = held.flatMap(value -> Aggregator.of(function)
                    .afterDelta(new Delta(value, subtotal(function, before), subtotal(function, after), parent)));
            if (next.isPresent()) {
                assertThat(next)
                        .as("%s, with %s changed to %s", others, before, after)
                        .isEqualTo(resultOver(function, both(others, after)));
                followed++;
            }
        }
        assertThat(followed).isGreaterThan(100);
    }

    @Test
    void aCountThatWouldBeNegativeIsRecountedUnlessSomethingIsAdded() {
        assertThat(afterDelta(COUNT, "0", List.of(1), List.of(), Narrow.PLAIN)).isEmpty();
        assertThat(afterDelta(COUNT, "0", List.of(1), List.of(), new Narrow(true, Optional.empty())))
                .contains(number("-1"));
    }

    @Test
    void anAverageNeedsTheParentsCountAndSumUnlessBothStayTheSame() {
        assertThat(afterDelta(AVG, "5", List.of(1), List.of(2), Narrow.PLAIN)).isEmpty();
        assertThat(afterDelta(AVG, "5", List.of(1, 3), List.of(2, 2), Narrow.PLAIN))
                .contains(number("5"));
    }

    @Test
    void anExtremeIsRecountedWhenItsRowLetsGo() {
        assertThat(afterDelta(MAX, "9", List.of(9), List.of(8), Narrow.PLAIN)).isEmpty();
        assertThat(afterDelta(MAX, "9", List.of(7), List.of(8), Narrow.PLAIN)).contains(number("9"));
    }

    private static Optional<Object> afterDelta(
            Aggregate function, String held, List<Integer> before, List<Integer> after, Narrow parent) {
        return Aggregator.of(function)
                .afterDelta(new Delta(number(held), subtotal(function, before), subtotal(function, after), parent));
    }

    private static Optional<Object> resultOver(Aggregate function, List<Integer> values) {
        return Optional.ofNullable(Aggregator.of(function).result(subtotal(function, values)))
                .flatMap(Narrow.PLAIN::fit);
    }

    private static Subtotal subtotal(Aggregate function, List<Integer> values) {
        return values.stream()
                .map(value -> new Subtotal(1, BigDecimal.valueOf(value)))
                .reduce(Subtotal.NOTHING, Aggregator.of(function)::merge);
    }

    /** Now and then one is too large for the parent, in either direction. */
    private static List<Integer> values(Random random) {
        return random.ints(random.nextInt(4), -9, 10)
                .map(value -> Math.abs(value) == 9 ? value * 20 : value)
                .boxed()
                .toList();
    }

    private static List<Integer> both(List<Integer> first, List<Integer> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private static BigDecimal number(String text) {
        return new BigDecimal(text).setScale(2);
    }
}
