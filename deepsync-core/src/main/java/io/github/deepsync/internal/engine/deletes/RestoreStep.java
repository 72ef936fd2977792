package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.engine.agenda.Cause;
import io.github.deepsync.internal.engine.agenda.Trail;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.RestoreChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Stage;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Brings back the rows that were deleted with a restored one. A row stays deleted if another deleted source would delete it
 * again. In a cycle all are first taken to come back, so that rows which depend only on each other return together.
 */
final class RestoreStep {

    private final CascadeContext context;
    private final DeleteEffects effects;
    private final DeleteState state;
    private final Stage stage;
    private final List<RestoreChannel> channels;
    private final Map<Cause, List<StoredRow>> candidates = new LinkedHashMap<>();

    /** The candidates that are still expected back. Only a cycle needs to look them up. */
    private final GroupedKeys<EntityType> hopeful = new GroupedKeys<>();

    private final GroupedKeys<EntityType> staying = new GroupedKeys<>();
    private @Nullable Trail deepest;

    RestoreStep(CascadeContext context, DeleteState state, DeleteEffects effects, Stage stage) {
        this.context = context;
        this.effects = effects;
        this.state = state;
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
        GroupedKeys<EntityType> doubtful = new GroupedKeys<>();
        candidates.forEach((cause, rows) -> strikeOff(cause.route().to(), StoredRow.keys(rows), doubtful));
        while (!doubtful.isEmpty()) {
            EntityType type = doubtful.groups().iterator().next();
            strikeOff(type, doubtful.take(type), doubtful);
        }
        candidates.forEach((cause, rows) -> context.batches(rows).forEach(batch -> bringBack(cause, batch)));
    }

    private void gather(RestoreChannel channel, Work work) {
        EntityType type = channel.type();
        if (!type.hasFlag()) {
            context.counts()
                    .note(type + " rows were not restored: " + type + " has no @DeletedByCascade property, so the rows"
                            + " that a cascade deleted cannot be told from those deleted directly");
            return;
        }
        Targets targets = Targets.lock(context.access(), work);
        context.heap().hold(targets.rows().stream().mapToLong(StoredRow::bytes).sum());
        Map<Route, List<StoredRow>> found = targets.rows().stream()
                .filter(row -> !row.live() && row.flagged() && (!stage.cycle() || hopeful.add(type, row.key())))
                .collect(Collectors.groupingBy(
                        row -> targets.routeTo(row.key()), LinkedHashMap::new, Collectors.toList()));
        found.forEach((route, rows) -> {
            context.writes().requireDepth();
            deepest = context.agenda().trail();
            Ballot ballot = channel.ballots().stream()
                    .filter(each -> each.routes().contains(route))
                    .findFirst()
                    .orElseThrow();
            candidates
                    .computeIfAbsent(new Cause(route, ballot.cameBy()), unused -> new ArrayList<>())
                    .addAll(rows);
            context.agenda().deletedOrRestored(type, StoredRow.keys(rows), RestoreChannel.class, ballot.cameBy());
        });
    }

    /** Finds the rows that must stay deleted among these, and has the candidates that they lead to checked again. */
    private void strikeOff(EntityType type, Collection<Key> keys, GroupedKeys<EntityType> doubtful) {
        RestoreChannel channel = channels.stream()
                .filter(each -> each.type().equals(type))
                .findFirst()
                .orElseThrow();
        List<Key> struck = new ArrayList<>();
        for (List<Key> batch : context.batches(keys)) {
            SourceFates fates = new SourceFates(context.reader(), channel.routes(), batch, this::pending);
            for (Key key : batch) {
                boolean deletedAgain = channel.ballots().stream()
                        .anyMatch(ballot -> fates.hasOnlyDeleted(ballot, key)
                                || fates.hasUnderAlways(SourceFates.Fate.DELETED, ballot, key));
                if (deletedAgain && staying.add(type, key)) {
                    struck.add(key);
                    hopeful.remove(type, key);
                }
            }
        }
        for (ChannelInput input : context.graph().inputsFrom(type)) {
            EntityType next = input.route().to();
            if (input.channel() instanceof RestoreChannel && hopeful.has(next)) {
                context.reader().reach(input.route(), struck, Liveness.ANY).stream()
                        .filter(key -> hopeful.contains(next, key))
                        .forEach(key -> doubtful.add(next, key));
            }
        }
    }

    private @Nullable Function<Key, SourceFates.@Nullable Fate> pending(EntityType type) {
        GroupedKeys<EntityType> doomed = state.doomed;
        if (!hopeful.has(type) && !doomed.has(type)) {
            return null;
        }
        return key -> doomed.contains(type, key)
                ? SourceFates.Fate.DELETED
                : hopeful.contains(type, key) ? SourceFates.Fate.LIVE : null;
    }

    private void bringBack(Cause cause, List<StoredRow> rows) {
        EntityType type = cause.route().to();
        Map<Boolean, List<StoredRow>> stays =
                rows.stream().collect(Collectors.partitioningBy(row -> staying.contains(type, row.key())));
        effects.change(RowSet.Keys.ofRows(type, stays.getOrDefault(false, List.of())), new Change.Restore(), cause);
        context.counts()
                .heldBack(
                        ChangeCounts.Entry.of(cause.route(), ChangeKind.RESTORED),
                        StoredRow.keys(stays.getOrDefault(true, List.of())));
    }
}
