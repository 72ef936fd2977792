package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Hierarchy;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Stage;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.StoredRow;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Passes the drafts of values down a hierarchy in memory. A row's only voter is the draft that has led to it, so none has to
 * be stored for the database to hold a vote.
 */
final class DraftsBelow implements DraftsInMemory {
    private final CascadeContext context;
    private final List<Property> properties;
    private final Route route;
    private final Hierarchy hierarchy;

    /** For channels that {@link #isFor} accepts, along one route. */
    DraftsBelow(CascadeContext context, List<Channel> channels) {
        this.context = context;
        this.route = channels.get(0).routes().get(0);
        this.properties = channels.stream()
                .map(ValueChannel.class::cast)
                .flatMap(channel -> Stream.concat(Stream.of(channel.property()), Stream.ofNullable(channel.ownInput())))
                .distinct()
                .toList();
        this.hierarchy = new Hierarchy(context, route, properties);
    }

    /** Whether a channel is in a cycle only because rows take a value from their parents, of the same type. */
    static boolean isFor(Channel channel, CascadeContext context) {
        Stage stage = context.graph().schedule().stageOf(channel);
        return context.fastPaths().uses(FastPath.DRAFTS_IN_MEMORY)
                && stage.cycle()
                && stage.channels().size() == 1
                && stage.channels().get(0) instanceof ValueChannel value
                && value.hasSoleSource()
                && value.ballots().get(0).cameBy().isEmpty();
    }

    @Override
    public boolean readsStoredDrafts() {
        return false;
    }

    /** The children of a work's drafted rows. */
    @Override
    public CycleStep.@Nullable Level of(Work work, Drafts drafts) {
        if (work.drafted.isEmpty()) {
            return null;
        }
        ValueChannel channel = (ValueChannel) work.channel;
        Set<Key> drafted = work.drafted.get(route);
        if (hierarchy.isWorthReadingAhead(drafted, work.trail())) {
            readAhead(channel, drafted, drafts);
        }
        List<Link> links = hierarchy.below(drafted);
        Map<Key, Key> sources =
                links.stream().collect(Collectors.toMap(Link::to, Link::from, (first, second) -> second));
        int column = properties.indexOf(channel.property());
        List<StoredRow> rows = Lists.map(links, link -> hierarchy.row(link.to()).with(column));
        ValueJudge judge = new ValueJudge(channel, context.reader(), work::sourcesAlong);
        return new CycleStep.Level(
                Map.of(route, links), Targets.unreached(route, rows), (keys, prompted) -> keys.stream()
                        .filter(key -> prompted.test(route, key))
                        .collect(Collectors.toMap(
                                key -> key,
                                key -> judge.onSoleVote(
                                        drafts.value(Objects.requireNonNull(sources.get(key))),
                                        ownInputOf(channel, key)))));
    }

    private void readAhead(ValueChannel channel, Set<Key> drafted, Drafts drafts) {
        Batches.by(drafted, key -> new RowValue.Same(channel.voteOf(drafts.value(key))))
                .forEach((value, sources) -> hierarchy.readAhead(
                        sources,
                        Change.Assign.of(List.of(channel), List.of(value)),
                        Objects.equals(value.value(), true) ? channel.ownInput() : null));
    }

    private @Nullable Object ownInputOf(ValueChannel channel, Key key) {
        return channel.ownInput() == null
                ? null
                : hierarchy.row(key).values().get(properties.indexOf(channel.ownInput()));
    }
}
