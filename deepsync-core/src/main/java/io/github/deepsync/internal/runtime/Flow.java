package io.github.deepsync.internal.runtime;

import io.github.deepsync.DeleteRule;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.RouteName;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.graph.ValueChannel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One arrow of the sync graph.
 *
 * @param kind {@code sync}, {@code rollup} or {@code touch}
 * @param via the association attribute
 * @param properties the properties written at the target
 * @param onDelete what deleting the source does; null unless the kind is {@code sync}
 */
public record Flow(
        String kind,
        String source,
        String target,
        String via,
        List<String> properties,
        @Nullable DeleteRule onDelete,
        boolean twoWay) {

    static List<Flow> of(SyncGraph graph) {
        List<Flow> flows = new ArrayList<>();
        for (Edge edge : graph.edges()) {
            List<String> properties = graph.channelsAlong(edge.route()).stream()
                    .filter(ValueChannel.class::isInstance)
                    .map(ValueChannel.class::cast)
                    .map(channel -> channel.property().path() + " (" + channel.rule() + ")")
                    .toList();
            flows.add(of("sync", graph, edge.route(), properties, edge.onDelete(), edge.twoWay()));
        }
        for (Channel channel : graph.channels()) {
            for (Route route : channel.routes()) {
                if (channel instanceof RollupChannel rollup) {
                    flows.add(of(
                            "rollup",
                            graph,
                            route,
                            List.of(rollup.property().path() + " (" + rollup.function() + ")"),
                            null,
                            false));
                } else if (channel instanceof TouchChannel) {
                    flows.add(of("touch", graph, route, List.of(), null, false));
                }
            }
        }
        return flows;
    }

    private static Flow of(
            String kind,
            SyncGraph graph,
            Route route,
            List<String> properties,
            @Nullable DeleteRule onDelete,
            boolean twoWay) {
        return new Flow(
                kind,
                route.from().name(),
                route.to().name(),
                graph.nameOf(route).map(RouteName::toString).orElse(""),
                properties,
                onDelete,
                twoWay);
    }

    /** What travels along the arrow. */
    public String label() {
        String carried = kind + (properties.isEmpty() ? "" : " " + String.join(", ", properties));
        return onDelete == null ? carried : (properties.isEmpty() ? "" : carried + "; ") + "on delete " + onDelete;
    }

    @Override
    public String toString() {
        return source + " -> " + target + " via " + via + (twoWay ? " (two-way): " : ": ") + label();
    }
}
