package io.github.deepsync.internal.runtime;

import io.github.deepsync.DeleteRule;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.PropertyChannel;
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
 * @param kind {@code sync}, {@code rollup}, {@code computed} or {@code touch}
 * @param via the association attribute; empty for a value that is computed from its own row alone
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
            for (Route route : channel instanceof PropertyChannel judged ? judged.judgedAlong() : channel.routes()) {
                if (channel instanceof RollupChannel rollup) {
                    flows.add(of(
                            "rollup",
                            graph,
                            route,
                            List.of(rollup.property().path() + " (" + rollup.function() + ")"),
                            null,
                            false));
                } else if (channel instanceof ComputedChannel computed) {
                    flows.add(of(
                            "computed",
                            graph,
                            route,
                            List.of(computed.property().path()),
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
        return source + " -> " + target + (via.isEmpty() ? "" : " via " + via) + (twoWay ? " (two-way): " : ": ")
                + label();
    }
}
