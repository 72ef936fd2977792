package io.github.deepsync.internal.graph;

import io.github.deepsync.internal.keys.Lists;
import java.util.List;
import java.util.Set;

/**
 * What reads the properties of a type that any write to their row may change: those that are generated, read-only or mapped twice.
 *
 * @param derived the roll-ups and computed values that read one from another row
 * @param adders the channels of the type that read one of their own row
 * @param sources those that are synced to others. Only reading them before and after a write tells of a change.
 */
public record IndirectReaders(List<ChannelInput> derived, List<PropertyChannel> adders, List<Property> sources) {
    static IndirectReaders of(EntityType type, SyncGraph graph) {
        Set<Property> indirect = graph.storage().indirect();
        return new IndirectReaders(
                graph.inputsFrom(type).stream()
                        .filter(input ->
                                (input.channel() instanceof RollupChannel || input.channel() instanceof ComputedChannel)
                                        && indirect.stream().anyMatch(property -> input.channel()
                                                .reads(input.route(), property)))
                        .toList(),
                graph.channelsOf(type, PropertyChannel.class)
                        .filter(channel -> Lists.any(channel.ownInputs(), indirect::contains))
                        .toList(),
                graph.edges().stream()
                        .filter(edge -> edge.route().from().equals(type))
                        .flatMap(edge -> edge.pairs().values().stream())
                        .filter(indirect::contains)
                        .distinct()
                        .toList());
    }

    boolean isEmpty() {
        return derived.isEmpty() && adders.isEmpty() && sources.isEmpty();
    }
}
