package io.github.deepsync.internal.graph;

import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The order of work. A channel runs after all that it depends on, so that it judges final values. Apart from that,
 * types go from sources to targets, which is also the order in which every transaction locks them.
 */
public final class Schedule {

    private final Dependencies<EntityType> typeFlow;
    private final List<EntityType> types;
    private final IdentityHashMap<Channel, Integer> nodeOf = new IdentityHashMap<>();
    private final Dependencies<Integer> flow;
    private final IdentityHashMap<Channel, Stage> stages = new IdentityHashMap<>();
    private final IdentityHashMap<Channel, Integer> positions = new IdentityHashMap<>();

    Schedule(List<Channel> channels, List<Edge> edges) {
        List<Route> routes = Stream.concat(
                        channels.stream().flatMap(channel -> channel.routes().stream()),
                        edges.stream().map(Edge::route))
                .toList();
        typeFlow = new Dependencies<>(
                Stream.concat(
                                routes.stream().flatMap(route -> Stream.of(route.from(), route.to())),
                                channels.stream().map(Channel::type))
                        .distinct()
                        .sorted(Comparator.comparing(type -> type.javaType().getName()))
                        .toList(),
                type -> routes.stream()
                        .filter(route -> route.from().equals(type))
                        .map(Route::to)
                        .toList());
        types = typeFlow.inOrder().stream().flatMap(List::stream).toList();

        List<Channel> byType = channels.stream()
                .sorted(Comparator.comparing(channel -> types.indexOf(channel.type())))
                .toList();
        // Positions stand for the channels here, since hashing a channel walks all its edges.
        List<Integer> nodes = IntStream.range(0, byType.size()).boxed().toList();
        nodes.forEach(node -> nodeOf.put(byType.get(node), node));
        flow = new Dependencies<>(nodes, first -> nodes.stream()
                .filter(second -> precedes(byType.get(first), byType.get(second)))
                .toList());
        for (List<Integer> group : flow.inOrder()) {
            List<Channel> members = group.stream()
                    .map(byType::get)
                    .sorted(Comparator.comparing(channel -> !(channel instanceof RestoreChannel)))
                    .toList();
            Stage stage = new Stage(members, flow.leads(group.get(0), group.get(0)));
            for (Channel channel : stage.channels()) {
                stages.put(channel, stage);
                positions.put(channel, positions.size());
            }
        }
    }

    /** The types that take part in some channel or edge, in lock order. */
    public List<EntityType> types() {
        return types;
    }

    public Comparator<Channel> order() {
        return Comparator.comparing(channel -> Objects.requireNonNull(positions.get(channel)));
    }

    public Stage stageOf(Channel channel) {
        return Objects.requireNonNull(stages.get(channel));
    }

    /** Whether a change to a row of one type can cascade to the other. */
    public boolean leads(EntityType from, EntityType to) {
        return typeFlow.leads(from, to);
    }

    /** Whether what one channel writes can give the other work, however many steps later. */
    public boolean leads(Channel from, Channel to) {
        return flow.leads(Objects.requireNonNull(nodeOf.get(from)), Objects.requireNonNull(nodeOf.get(to)));
    }

    private static boolean precedes(Channel first, Channel second) {
        boolean sameType = first.type().equals(second.type());
        List<Route> between = second.routes().stream()
                .filter(route -> route.from().equals(first.type()))
                .toList();
        if (first instanceof TouchChannel) {
            return second instanceof TouchChannel && !between.isEmpty();
        }
        if (first instanceof PropertyChannel writer) {
            return (sameType && second instanceof TouchChannel)
                    || (second instanceof PropertyChannel adder
                            && adder.ownInputs().contains(writer.property()))
                    || between.stream().anyMatch(route -> second.reads(route, writer.property()));
        }
        // Whether a row is live matters to everything about it and its targets. Restores go before deletes.
        boolean laterKind = !(second instanceof RestoreChannel)
                && !(first instanceof DeleteChannel && second instanceof DeleteChannel);
        return !between.isEmpty() || (sameType && laterKind);
    }
}
