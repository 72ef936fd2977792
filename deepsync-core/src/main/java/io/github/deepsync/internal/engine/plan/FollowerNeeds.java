package io.github.deepsync.internal.engine.plan;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Need;
import java.util.List;
import java.util.Set;

/** What the channels and rules that follow a type must know of a change to its rows. It depends on the graph alone. */
public record FollowerNeeds(SyncGraph graph, Settings settings) {
    private static final Set<Need> READ_FIRST = Set.of(Need.KEYS, Need.OLD_VALUES);

    /** Rows that are read first are all locked, also those that the change passes over. */
    public Set<Need> of(EntityType type, Change change) {
        List<Property> properties = change.properties();
        return switch (change.kind()) {
            case ASSIGN ->
                Lists.any(properties, each -> graph.isFollowed(each) || catchesUpOnRestore(each))
                        ? READ_FIRST
                        : Set.of();
            case COMPUTE -> isFollowedUnread(((Change.Compute) change).channel()) ? Set.of() : READ_FIRST;
            case SOFT_DELETE -> ofLiveness(type, false);
            case RESTORE -> ofLiveness(type, true);
            case FLAG, TOUCH, CLEAR_KEY, DESTROY -> READ_FIRST;
        };
    }

    /** Whether some change may reach rows of a type without reading them, and so lock them in no order. */
    public boolean mayBeWrittenUnread(EntityType type) {
        return graph.channelsOf(type).stream()
                .filter(Channel::hasSoleSource)
                .anyMatch(channel -> channel instanceof ValueChannel value
                        ? !graph.isFollowed(value.property())
                        : channel instanceof DeleteChannel
                                && type.isSoftDeletable()
                                && !ofLiveness(type, false).contains(Need.OLD_VALUES));
    }

    /** The rows of a computed value refer to its sources, so a join finds the parents whose roll-ups read it, as after a delete. */
    private boolean isFollowedUnread(PropertyChannel channel) {
        Property property = channel.property();
        return !graph.isFollowed(property)
                || (channel instanceof ComputedChannel
                        && graph.addersOf(property).isEmpty()
                        && graph.storage().keysIn(property).isEmpty()
                        && !graph.hasIndirectReaders(channel.type())
                        && Lists.all(
                                graph.readersOf(property),
                                reader -> reader.channel() instanceof RollupChannel
                                        && !Lists.any(
                                                graph.channelsOf(channel.type()),
                                                own -> own.equals(reader.channel())
                                                        || graph.schedule().leads(reader.channel(), own))));
    }

    /** A sweep passes over a deleted row without locking it, and so a transaction that is restoring it would miss the value. */
    private boolean catchesUpOnRestore(Property property) {
        return property.owner().isSoftDeletable()
                && graph.channelsOf(property.owner(), PropertyChannel.class)
                        .anyMatch(own -> own.property().equals(property) && own.followsLinks());
    }

    /**
     * Roll-ups need no keys. Their parents are found by a join, which also finds some whose children did not change, and a recount
     * leaves those as they are. A vote or a touch would not.
     */
    private Set<Need> ofLiveness(EntityType type, boolean restores) {
        List<Channel> own = graph.channelsOf(type);
        if (!graph.deleteEdgesFrom(type).isEmpty()
                || graph.hasIndirectReaders(type)
                || Lists.any(graph.storage().linksStoredIn(type), graph::followsLinks)
                || (restores
                        && Lists.any(own, channel -> channel instanceof PropertyChannel && channel.followsLinks()))) {
            return READ_FIRST;
        }
        List<Channel> followers = graph.inputsFrom(type).stream()
                .map(ChannelInput::channel)
                .filter(Channel::followsLinks)
                .toList();
        // A restored row may be written once more, by way of what follows it, and must not be stamped twice.
        boolean comesBack = restores
                && Lists.any(
                        followers,
                        follower -> Lists.any(own, channel -> graph.schedule().leads(follower, channel)));
        return comesBack
                        || (restores && isRestrictedInto(type))
                        || !Lists.all(followers, RollupChannel.class::isInstance)
                ? Set.of(Need.KEYS)
                : Set.of();
    }

    /** Whether a row that a cascade restores may stand under a deleted source whose delete it would have refused. */
    public boolean isRestrictedInto(EntityType type) {
        return Lists.any(
                graph.edges(),
                edge -> edge.route().to().equals(type) && edge.deletes().restricts() && settings.guards(edge));
    }
}
