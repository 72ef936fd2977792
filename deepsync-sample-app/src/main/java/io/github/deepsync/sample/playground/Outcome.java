package io.github.deepsync.sample.playground;

import io.github.deepsync.sample.board.Node;
import java.util.List;
import java.util.Set;

/**
 * What an action did, or would do.
 *
 * @param nodes every row afterwards
 * @param changed the keys of the rows that differ from before
 * @param heldBack the keys of the rows whose sources disagreed
 */
public record Outcome(
        String title,
        boolean preview,
        List<Node> nodes,
        Set<String> changed,
        Set<String> heldBack,
        List<String> report,
        List<String> statements) {}
