package io.github.deepsync.internal.engine.values;

import io.github.deepsync.UnsettledCascadeException;
import io.github.deepsync.internal.engine.agenda.Agenda;
import io.github.deepsync.internal.engine.agenda.Trail;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.Liveness;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Settles values and roll-ups that depend on each other, in rounds. Each round judges on what the one before left, and
 * leaves drafts. Only the drafts that stand at the end become changes, so an agreement that held part-way leaves no
 * trace, and no row is stamped or reported twice.
 */
final class CycleStep {

    private final CascadeContext context;
    private final List<Channel> channels;
    private final @Nullable DraftsBelow below;
    private final Map<Property, Drafts> draftsByProperty = new LinkedHashMap<>();
    private @Nullable Trail deepest;

    /** For the channels of one cycle, or of several that go down the same hierarchy. */
    CycleStep(CascadeContext context, List<Channel> channels) {
        this.context = context;
        this.channels = channels;
        this.below = DraftsBelow.isFor(channels.get(0), context) ? new DraftsBelow(context, channels) : null;
        for (Channel channel : channels) {
            PropertyChannel written = (PropertyChannel) channel;
            draftsByProperty.put(written.property(), new Drafts(written, context));
        }
    }

    void run() {
        int rounds = 0;
        Agenda agenda = context.agenda();
        for (List<Work> round = agenda.take(channels); !round.isEmpty(); round = agenda.take(channels)) {
            requireProgress(++rounds);
            draftsByProperty.values().forEach(drafts -> drafts.nextRound(below == null));
            // All are judged before any is revised, so that the order of the channels does not matter.
            List<Runnable> revisions = round.stream().map(this::judge).toList();
            revisions.forEach(Runnable::run);
        }
        agenda.backTo(deepest);
        Batches.by(draftsByProperty.values(), Drafts::type).values().forEach(this::commit);
    }

    /** Turns the drafts that stand into changes, with one write for each row of a type. */
    private void commit(List<Drafts> ofType) {
        // What a row gives to a roll-up can no longer be read once its draft is stored.
        context.baselines().pause(ofType.stream().anyMatch(Drafts::wereStored));
        Set<Key> keys = new KeySet();
        for (Drafts drafts : ofType) {
            drafts.takeBack();
            keys.addAll(drafts.keys());
        }
        for (List<Key> batch : context.batches(keys)) {
            new ValueEffects(context)
                    .apply(ofType.stream().map(drafts -> drafts.judged(batch)).toList(), input -> !isInside(input));
        }
        context.baselines().pause(false);
    }

    private Runnable judge(Work work) {
        PropertyChannel channel = (PropertyChannel) work.channel;
        Drafts drafts = draftsOf(channel.property());
        Level level = below == null || work.drafted.isEmpty() ? read(work) : below.of(work, drafts);
        List<Key> open = drafts.open(level.targets());
        level.drafted().forEach((route, links) -> links.forEach(link -> drafts.notePrompter(route, link)));
        Map<Key, Verdict> verdicts = new HashMap<>();
        for (List<Key> batch : context.batches(open)) {
            verdicts.putAll(level.judge().judge(batch, (route, key) -> isPrompted(channel, route, key)));
        }
        return () -> open.forEach(key -> revise(drafts, channel.property(), key, verdicts.get(key)));
    }

    private Level read(Work work) {
        Map<Route, List<Link>> drafted = new HashMap<>();
        Set<Key> others = new KeySet();
        work.drafted.forEach((route, sources) -> {
            List<Link> links = context.reader().links(route, sources, Liveness.ANY);
            drafted.put(route, links);
            links.forEach(link -> others.add(link.to()));
        });
        return new Level(
                drafted,
                Targets.lock(context.access(), work, others),
                Judge.of((PropertyChannel) work.channel, context.reader(), work::sourcesAlong));
    }

    /** A source inside the cycle is a reason to judge a row only while its draft differs from its stored value. */
    private boolean isPrompted(PropertyChannel channel, Route route, Key key) {
        Drafts drafts = draftsOf(channel.property());
        return drafts.isPromptedForGood(route, key)
                || (channel instanceof ValueChannel value
                        && drafts.prompters(route, key).stream()
                                .anyMatch(source ->
                                        sends(draftsOf(value.source(route)).change(source), route)));
    }

    private void revise(Drafts drafts, Property property, Key key, @Nullable Verdict verdict) {
        Verdict before = drafts.change(key);
        if (drafts.revise(key, verdict)) {
            Verdict after = drafts.change(key);
            context.writes().requireDepth();
            deepest = context.agenda().trail();
            context.agenda()
                    .drafted(
                            property,
                            key,
                            input -> isInside(input)
                                    && (input.channel() instanceof RollupChannel
                                            || sends(before, input.route())
                                            || sends(after, input.route())));
        }
    }

    private static boolean sends(@Nullable Verdict change, Route route) {
        return change != null && !route.turnsBackOn(change.cause().cameBy());
    }

    /** A cycle that can settle needs at most a few rounds for each of its rows, so one that takes more never will. */
    private void requireProgress(int rounds) {
        long rows = draftsByProperty.values().stream().mapToLong(Drafts::size).sum();
        if (rounds > 4 * rows + 16) {
            throw new UnsettledCascadeException("The cascade can never settle: "
                    + draftsByProperty.values().stream()
                            .map(Drafts::describeRestless)
                            .filter(text -> !text.isEmpty())
                            .collect(Collectors.joining(" and "))
                    + " keep changing around the cycle " + context.agenda().trail()
                    + ". Remove a link from that cycle, or give its rows the same value.");
        }
    }

    private boolean isInside(ChannelInput input) {
        return input.channel() instanceof PropertyChannel channel && draftsByProperty.containsKey(channel.property());
    }

    private Drafts draftsOf(Property property) {
        return Objects.requireNonNull(draftsByProperty.get(property));
    }

    /** The rows of one work, the links to them from drafted rows, and who judges them. */
    record Level(Map<Route, List<Link>> drafted, Targets targets, Judge judge) {}
}
