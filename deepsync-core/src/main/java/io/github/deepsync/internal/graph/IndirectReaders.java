package io.github.deepsync.internal.graph;

import java.util.List;
import java.util.Set;

/**
 * What reads the properties of a type that any write to their row may change: those that are generated, read-only or mapped twice.
 *
 * @param rollups the roll-ups over the type that read one
 * @param adders the channels of the type that read one of their own row
 * @param sources those that are synced to others. Only reading them before and after a write tells of a change.
 */
public record IndirectReaders(List<ChannelInput> rollups, List<PropertyChannel> adders, List<Property> sources) {
    static IndirectReaders of(EntityType type, SyncGraph graph) {
        Set<Property> indirect = graph.storage().indirect();
        return new IndirectReaders(
                graph.inputsFrom(type).stream()
                        .filter(input -> input.channel() instanceof RollupChannel
                                && indirect.stream()
                                        .anyMatch(property -> input.channel().reads(input.route(), property)))
                        .toList(),
                graph.channelsOf(type, PropertyChannel.class)
                        .filter(channel -> channel.ownInput() != null && indirect.contains(channel.ownInput()))
                        .toList(),
                graph.edges().stream()
                        .filter(edge -> edge.route().from().equals(type))
                        .flatMap(edge -> edge.pairs().values().stream())
                        .filter(indirect::contains)
                        .distinct()
                        .toList());
    }

    boolean isEmpty() {
        return rollups.isEmpty() && adders.isEmpty() && sources.isEmpty();
    }
}
