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
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.Liveness;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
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
    private final @Nullable DraftsInMemory memory;
    private final Map<Property, Drafts> draftsByProperty = new LinkedHashMap<>();
    private @Nullable Trail deepest;

    /** For the channels of one cycle, or of several that go down the same hierarchy. */
    CycleStep(CascadeContext context, List<Channel> channels) {
        this.context = context;
        this.channels = channels;
        Channel first = channels.get(0);
        this.memory = DraftsBelow.isFor(first, context)
                ? new DraftsBelow(context, channels)
                : DraftsAbove.isFor(first, context) ? new DraftsAbove(context, (RollupChannel) first) : null;
        for (Channel channel : channels) {
            PropertyChannel written = (PropertyChannel) channel;
            draftsByProperty.put(written.property(), new Drafts(written, context));
        }
    }

    void run() {
        run(round -> false);
    }

    /**
     * Runs until the cycle has settled, or until a round is better left to another step.
     *
     * @param leaves may hold only where no draft will be revised again. The round is then due as the work of rows that have changed.
     */
    void run(Predicate<List<Work>> leaves) {
        int rounds = 0;
        Agenda agenda = context.agenda();
        List<Work> round = agenda.take(channels);
        for (; !round.isEmpty() && !(rounds > 0 && leaves.test(round)); round = agenda.take(channels)) {
            requireProgress(++rounds);
            draftsByProperty.values().forEach(drafts -> drafts.nextRound(memory == null || memory.readsStoredDrafts()));
            // All are judged before any is revised, so that the order of the channels does not matter.
            List<Runnable> revisions = Lists.map(round, this::judge);
            revisions.forEach(Runnable::run);
        }
        agenda.backTo(deepest);
        Batches.by(draftsByProperty.values(), Drafts::type).values().forEach(this::commit);
        for (Work work : round) {
            work.drafted.forEach(
                    (route, keys) -> agenda.changed(((PropertyChannel) work.channel).property(), keys, this::isInside));
        }
    }

    /** How many rows it holds drafts for. */
    long size() {
        long rows = 0;
        for (Drafts drafts : draftsByProperty.values()) {
            rows += drafts.size();
        }
        return rows;
    }

    /** Turns the drafts that stand into changes, with one write for each row of a type. */
    private void commit(List<Drafts> ofType) {
        // What a row gives to a roll-up can no longer be read once its draft is stored.
        context.baselines().pause(Lists.any(ofType, Drafts::wereStored));
        Set<Key> keys = new KeySet();
        for (Drafts drafts : ofType) {
            drafts.takeBack();
            keys.addAll(drafts.keys());
        }
        for (List<Key> batch : context.batches(keys)) {
            new ValueEffects(context)
                    .apply(Lists.map(ofType, drafts -> drafts.judged(batch)), input -> !isInside(input));
        }
        context.baselines().pause(false);
    }

    private Runnable judge(Work work) {
        PropertyChannel channel = (PropertyChannel) work.channel;
        Drafts drafts = draftsOf(channel.property());
        Level level = Objects.requireNonNullElseGet(memory == null ? null : memory.of(work, drafts), () -> read(work));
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
                        && Lists.any(
                                drafts.prompters(route, key),
                                source -> sends(draftsOf(value.source(route)).change(source), route)));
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
                                    && (!(input.channel() instanceof ValueChannel)
                                            || sends(before, input.route())
                                            || sends(after, input.route())));
        }
    }

    private static boolean sends(@Nullable Verdict change, Route route) {
        return change != null && !route.turnsBackOn(change.cause().cameBy());
    }

    /** A cycle that can settle needs at most a few rounds for each of its rows, so one that takes more never will. */
    private void requireProgress(int rounds) {
        if (rounds > 4 * size() + 16) {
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
