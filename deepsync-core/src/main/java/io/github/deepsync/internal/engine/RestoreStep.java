package io.github.deepsync.internal.engine;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Feed;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.RestoreChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Stage;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Brings back the flagged rows that a restore reaches through flagged rows, except those that would at once be deleted
 * again. In a circle it starts from the hope that all come back, so rows that hold each other up return together.
 */
final class RestoreStep {

    private final Context context;
    private final Stage stage;
    private final List<RestoreChannel> channels;
    private final Map<Cause, List<Row>> candidates = new LinkedHashMap<>();

    /** The candidates that are still expected back. Only a circle needs to look them up. */
    private final KeySets<EntityType> hopeful = new KeySets<>();

    private final KeySets<EntityType> staying = new KeySets<>();
    private @Nullable Trail deepest;

    RestoreStep(Context context, Stage stage) {
        this.context = context;
        this.stage = stage;
        this.channels = stage.channels().stream()
                .filter(RestoreChannel.class::isInstance)
                .map(RestoreChannel.class::cast)
                .toList();
    }

    void run(List<Work> first) {
        for (List<Work> round = first;
                !round.isEmpty();
                round = context.agenda().take(channels)) {
            round.forEach(work -> gather((RestoreChannel) work.channel, work));
        }
        context.agenda().backTo(deepest);
        KeySets<EntityType> doubtful = new KeySets<>();
        candidates.forEach((cause, rows) -> strikeOff(cause.route().to(), Row.keys(rows), doubtful));
        while (!doubtful.isEmpty()) {
            EntityType type = doubtful.groups().iterator().next();
            strikeOff(type, doubtful.take(type), doubtful);
        }
        candidates.forEach((cause, rows) -> context.batches(rows).forEach(batch -> bringBack(cause, batch)));
    }

    private void gather(RestoreChannel channel, Work work) {
        EntityType type = channel.type();
        if (!type.hasFlag()) {
            context.journal()
                    .note(type + " rows were not restored: " + type + " has no @DeletedByCascade property, so the rows"
                            + " that a cascade deleted cannot be told from those deleted directly");
            return;
        }
        Targets targets = Targets.lock(context.store(), work);
        Map<Route, List<Row>> found = targets.rows().stream()
                .filter(row -> !row.live() && row.flagged() && (!stage.circle() || hopeful.add(type, row.key())))
                .collect(Collectors.groupingBy(
                        row -> targets.routeTo(row.key()), LinkedHashMap::new, Collectors.toList()));
        found.forEach((route, rows) -> {
            context.effects().requireDepth();
            deepest = context.agenda().trail();
            Ballot ballot = channel.ballots().stream()
                    .filter(each -> each.routes().contains(route))
                    .findFirst()
                    .orElseThrow();
            candidates
                    .computeIfAbsent(new Cause(route, ballot.cameBy()), unused -> new ArrayList<>())
                    .addAll(rows);
            context.agenda().passOn(type, Row.keys(rows), RestoreChannel.class, ballot.cameBy());
        });
    }

    /** Finds the rows that must stay deleted among these, and casts doubt on the candidates that they lead to. */
    private void strikeOff(EntityType type, Collection<Key> keys, KeySets<EntityType> doubtful) {
        RestoreChannel channel = channels.stream()
                .filter(each -> each.type().equals(type))
                .findFirst()
                .orElseThrow();
        List<Key> struck = new ArrayList<>();
        for (List<Key> batch : context.batches(keys)) {
            Census census = new Census(context.reader(), channel.routes(), batch, this::pending);
            for (Key key : batch) {
                boolean deletedAgain = channel.ballots().stream()
                        .anyMatch(ballot -> census.hasOnlyDeleted(ballot, key)
                                || census.hasUnderAlways(Census.Fate.DELETED, ballot, key));
                if (deletedAgain && staying.add(type, key)) {
                    struck.add(key);
                    hopeful.remove(type, key);
                }
            }
        }
        for (Feed feed : context.graph().feedsFrom(type)) {
            EntityType next = feed.route().to();
            if (feed.channel() instanceof RestoreChannel && hopeful.has(next)) {
                context.reader().reach(feed.route(), struck, Rows.ALL).stream()
                        .filter(key -> hopeful.contains(next, key))
                        .forEach(key -> doubtful.add(next, key));
            }
        }
    }

    private @Nullable Function<Key, Census.@Nullable Fate> pending(EntityType type) {
        KeySets<EntityType> doomed = context.deletions().doomed;
        if (!hopeful.has(type) && !doomed.has(type)) {
            return null;
        }
        return key -> doomed.contains(type, key)
                ? Census.Fate.DELETED
                : hopeful.contains(type, key) ? Census.Fate.LIVE : null;
    }

    private void bringBack(Cause cause, List<Row> rows) {
        EntityType type = cause.route().to();
        Map<Boolean, List<Row>> stays =
                rows.stream().collect(Collectors.partitioningBy(row -> staying.contains(type, row.key())));
        context.effects().restore(type, stays.getOrDefault(false, List.of()), cause);
        context.journal()
                .heldBack(
                        Journal.Entry.of(cause.route(), ChangeKind.RESTORED),
                        Row.keys(stays.getOrDefault(true, List.of())));
    }
}
