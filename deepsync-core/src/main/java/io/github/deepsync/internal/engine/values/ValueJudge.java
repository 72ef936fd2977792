package io.github.deepsync.internal.engine.values;

import io.github.deepsync.Agreement;
import io.github.deepsync.internal.engine.work.Cause;
import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.StoredRow;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds the votes of a {@code @Syncable} property. */
final class ValueJudge implements Judge {

    private final ValueChannel channel;
    private final RowReader reader;

    ValueJudge(ValueChannel channel, RowReader reader) {
        this.channel = channel;
        this.reader = reader;
    }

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

    /** Such a property has one ballot, and a vote on booleans is never split. */
    private void takeInOwn(Property own, List<Key> rows, Map<Key, Verdict> verdicts) {
        Cause cause = new Cause(channel.routes().get(0), List.of());
        for (StoredRow row : reader.read(channel.type(), rows, own)) {
            verdicts.merge(
                    row.key(),
                    verdictOf(row.value(), cause),
                    (voted, self) -> Objects.equals(self.value(), true) ? voted : verdictOf(false, voted.cause()));
        }
    }

    /** A judge for the rows whose only voter is among these, if the live ones all hold the same value. */
    Optional<Judge> ifAllAgree(List<StoredRow> voters) {
        Ballot ballot = channel.ballots().get(0);
        Cause cause = new Cause(ballot.routes().get(0), ballot.cameBy());
        List<Verdict> votes = voters.stream()
                .filter(StoredRow::live)
                .map(voter -> verdictOf(voter.value(), cause))
                .toList();
        return votes.stream()
                .findFirst()
                .filter(first -> votes.stream().allMatch(vote -> same(first, vote)))
                .map(this::asStored)
                .map(verdict ->
                        (rows, prompted) -> rows.stream().collect(Collectors.toMap(key -> key, key -> verdict)));
    }

    private Verdict verdictOf(@Nullable Object value, Cause cause) {
        return new Verdict(true, channel.isLogical() ? (Object) Objects.equals(value, true) : value, cause);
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
            reader.votes(route, causes.keySet(), channel.source(route), (target, value) -> {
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
