package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.graph.Route;
import java.util.List;

/**
 * Why a row changes.
 *
 * @param route the route that the change is reported under
 * @param cameBy the two-way routes that it must not turn back on
 */
public record Cause(Route route, List<Route> cameBy) {}
