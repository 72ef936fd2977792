package io.github.deepsync.internal.graph;

import io.github.deepsync.Aggregate;
import io.github.deepsync.ChangeKind;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.aggregates.Aggregator;
import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.keys.Lists;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A {@code @Rollup} property.
 *
 * @param distinct whether it counts different values
 * @param sources one for each concrete type that is aggregated
 * @param isExact whether the database and the property compute with its values exactly, and order them alike. An average itself is rounded.
 */
public record RollupChannel(
        Property property,
        Aggregate function,
        boolean distinct,
        List<Source> sources,
        @Nullable Property plus,
        boolean isExact,
        Stamping stamping)
        implements PropertyChannel {

    /**
     * The rows of one type that are aggregated.
     *
     * @param of null for a count, an expression and a picked value
     * @param inputs every property that {@code of}, {@code expression}, {@code where} and {@code orderBy} read
     */
    public record Source(Route route, @Nullable Property of, Set<Property> inputs, Terms terms) {}

    /**
     * What is aggregated, as it was declared.
     *
     * @param operand the attribute or expression; empty to count rows
     * @param neverNull whether every row is known to have a value for it
     */
    public record Terms(String operand, String where, boolean neverNull) {}

    @Override
    public List<Route> routes() {
        return sources.size() == 1
                ? List.of(sources.get(0).route())
                : sources.stream().map(Source::route).toList();
    }

    @Override
    public boolean isKept() {
        return true;
    }

    @Override
    public List<Property> ownInputs() {
        return plus == null ? List.of() : List.of(plus);
    }

    @Override
    public boolean isRounded() {
        return aggregator().isRounded();
    }

    @Override
    public String describeValue() {
        return function.name();
    }

    @Override
    public ChangeKind changeKind() {
        return ChangeKind.ROLLED_UP;
    }

    public static List<Property> propertiesOf(List<RollupChannel> rollups) {
        return Lists.map(rollups, RollupChannel::property);
    }

    public Aggregator aggregator() {
        return Aggregator.of(function);
    }

    /** A number that this roll-up has met, with null as zero. */
    public BigDecimal exact(@Nullable Object number) {
        try {
            return Subtotal.exact(number);
        } catch (NumberFormatException notFinite) {
            throw new ValueOutOfRangeException("The roll-up " + property
                    + " met a value that is infinite or not a number. Correct that value, or leave it out with where.");
        }
    }

    public Source source(Route route) {
        for (Source source : sources) {
            if (source.route().equals(route)) {
                return source;
            }
        }
        throw new IllegalArgumentException(property + " has no source along " + route);
    }

    @Override
    public boolean reads(Route route, Property property) {
        return Lists.any(
                sources,
                source -> source.route().equals(route) && source.inputs().contains(property));
    }

    @Override
    public boolean followsLinks() {
        return true;
    }

    /** Whether it takes the value of one row. */
    public boolean picks() {
        return aggregator().operand() == Aggregator.Operand.PICKED;
    }

    /** Whether one query must see all of a parent's children, since only the database can compare them, as with texts. */
    public boolean needsOwnQuery() {
        return picks()
                || (sources.size() > 1
                        && (distinct || (!isExact && aggregator().operand() == Aggregator.Operand.ORDERED)));
    }

    /** Whether its values allow it to follow a change from its stored value and the changed rows alone, without a recount. */
    boolean allowsDeltas() {
        return isExact && !distinct && sources.size() == 1 && aggregator().supportsDeltas(plus != null);
    }

    /** Whether each live child adds just the value that it holds of this same roll-up, as in the plainest tree. */
    public boolean sumsItself() {
        Source source = sources.get(0);
        return function == Aggregate.SUM
                && property.equals(source.of())
                && source.terms().where().isEmpty();
    }

    /** Whether each live child adds one, whatever it holds. */
    public boolean countsAllRows() {
        Terms terms = sources.get(0).terms();
        return function == Aggregate.COUNT
                && terms.operand().isEmpty()
                && terms.where().isEmpty();
    }

    /** Whether this takes in just the values that an average along the same route does. */
    public boolean isPartOf(RollupChannel average) {
        Terms own = sources.get(0).terms();
        Terms averaged = average.sources.get(0).terms();
        return plus == null
                && own.where().equals(averaged.where())
                && (own.operand().equals(averaged.operand()) || (own.operand().isEmpty() && averaged.neverNull()));
    }
}
