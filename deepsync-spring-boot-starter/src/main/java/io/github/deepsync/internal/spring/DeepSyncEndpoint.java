package io.github.deepsync.internal.spring;

import io.github.deepsync.internal.runtime.Flow;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;

/** The read-only Actuator endpoint that shows the sync graph. */
@Endpoint(id = "deepsync")
public final class DeepSyncEndpoint {

    /**
     * The graph, in both forms.
     *
     * @param mermaid a Mermaid flowchart
     */
    public record Graph(List<Flow> edges, String mermaid) implements OperationResponseBody {}

    private final PersistenceUnits units;

    DeepSyncEndpoint(PersistenceUnits units) {
        this.units = units;
    }

    @ReadOperation
    public Graph graph() {
        List<Flow> flows = units.all().stream()
                .flatMap(unit -> unit.sync().flows().stream())
                .toList();
        return new Graph(flows, mermaid(flows));
    }

    /** The flowchart as plain text under {@code /mermaid}, and nothing under any other name. */
    @ReadOperation(produces = "text/plain;charset=UTF-8")
    public @Nullable String as(@Selector String format) {
        return format.equals("mermaid") ? graph().mermaid() : null;
    }

    /** Nodes get numbers for ids, since an entity may be named like one of Mermaid's keywords. */
    private static String mermaid(List<Flow> flows) {
        List<String> types = flows.stream()
                .flatMap(flow -> Stream.of(flow.source(), flow.target()))
                .distinct()
                .toList();
        StringBuilder chart = new StringBuilder("flowchart LR\n");
        types.forEach(type -> chart.append("    n" + types.indexOf(type) + "[\"" + type + "\"]\n"));
        flows.forEach(flow ->
                chart.append("    n" + types.indexOf(flow.source()) + (flow.onDelete() == null ? " -.->" : " -->")
                        + "|\"" + flow.label() + "\"| n" + types.indexOf(flow.target()) + "\n"));
        return chart.toString();
    }
}
