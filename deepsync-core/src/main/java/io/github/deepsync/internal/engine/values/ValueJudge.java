package io.github.deepsync.internal.engine.values;

import io.github.deepsync.Agreement;
import io.github.deepsync.internal.engine.agenda.Cause;
import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.StoredRow;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds the votes of a {@code @Syncable} property. */
record ValueJudge(ValueChannel channel, RowReader reader, Function<Route, Set<Key>> changed) implements Judge {

    @Override
    public Map<Key, Verdict> judge(List<Key> rows, BiPredicate<Route, Key> prompted) {
        Map<Key, Verdict> verdicts = new HashMap<>();
        for (Ballot ballot : channel.ballots()) {
            vote(ballot, rows, prompted).forEach((key, verdict) -> verdicts.merge(key, verdict, this::acrossBallots));
        }
        verdicts.replaceAll(
                (key, verdict) -> verdict.value() == Conflict.BETWEEN_BALLOTS ? split(verdict) : asStored(verdict));
        if (channel.ownInput() != null) {
            takeInOwn(
                    channel.ownInput(),
                    rows.stream()
                            .filter(key -> channel.routes().stream().anyMatch(route -> prompted.test(route, key)))
                            .toList(),
                    verdicts);
        }
        return verdicts;
    }

    /** Joins the vote with the row's own boolean. A property with {@code and} has one ballot, which always has a result. */
    private void takeInOwn(Property own, List<Key> rows, Map<Key, Verdict> verdicts) {
        Cause cause = new Cause(channel.routes().get(0), List.of());
        for (StoredRow row : reader.read(own, rows)) {
            verdicts.merge(
                    row.key(),
                    verdictOf(row.value(), cause),
                    (voted, self) -> Objects.equals(self.value(), true) ? voted : verdictOf(false, voted.cause()));
        }
    }

    /** The verdict on a row that has one live voter, given what the row's own input holds if there is one. */
    Verdict onSoleVote(@Nullable Object vote, @Nullable Object own) {
        Cause cause = new Cause(channel.routes().get(0), List.of());
        return asStored(
                verdictOf(channel.ownInput() == null || Objects.equals(own, true) ? vote : (Object) false, cause));
    }

    private Verdict verdictOf(@Nullable Object value, Cause cause) {
        return new Verdict(true, channel.voteOf(value), cause);
    }

    private Verdict asStored(Verdict verdict) {
        return new Verdict(verdict.agreed(), reader.asStored(channel.property(), verdict.value()), verdict.cause());
    }

    private Map<Key, Verdict> vote(Ballot ballot, List<Key> rows, BiPredicate<Route, Key> prompted) {
        Map<Key, Cause> causes = new HashMap<>();
        for (Route route : ballot.routes()) {
            Cause cause = new Cause(route, ballot.cameBy());
            rows.stream().filter(key -> prompted.test(route, key)).forEach(key -> causes.putIfAbsent(key, cause));
        }
        Map<Key, Verdict> verdicts = new HashMap<>();
        for (Route route : ballot.routes()) {
            reader.votes(channel, route, causes.keySet(), changed.apply(route), (target, value) -> {
                Cause cause = Objects.requireNonNull(causes.get(target));
                verdicts.merge(target, verdictOf(value, cause), this::withinBallot);
            });
        }
        return verdicts;
    }

    private Verdict withinBallot(Verdict sofar, Verdict vote) {
        if (!sofar.agreed() || same(sofar, vote)) {
            return sofar;
        }
        return channel.isLogical() ? new Verdict(true, channel.rule() == Agreement.ANY, sofar.cause()) : split(sofar);
    }

    /** A ballot whose voters disagree says nothing. Two ballots that say different things cancel each other. */
    private Verdict acrossBallots(Verdict first, Verdict second) {
        if (!first.agreed() || !second.agreed()) {
            return first.agreed() ? first : second;
        }
        if (first.value() == Conflict.BETWEEN_BALLOTS || !same(first, second)) {
            return new Verdict(true, Conflict.BETWEEN_BALLOTS, first.cause());
        }
        List<Route> cameBy = Stream.concat(first.cause().cameBy().stream(), second.cause().cameBy().stream())
                .toList();
        return new Verdict(true, first.value(), new Cause(first.cause().route(), cameBy));
    }

    private boolean same(Verdict a, Verdict b) {
        return reader.same(channel.property(), a.value(), b.value());
    }

    private static Verdict split(Verdict verdict) {
        return new Verdict(false, null, verdict.cause());
    }

    /** Stands in for a value while ballots are still being counted. */
    private enum Conflict {
        BETWEEN_BALLOTS
    }
}
