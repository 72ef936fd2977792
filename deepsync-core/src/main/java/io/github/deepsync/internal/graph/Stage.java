package io.github.deepsync.internal.graph;

import java.util.List;

/**
 * Channels that are settled together. That is one channel, unless several depend on each other.
 *
 * @param cycle whether what the stage writes can come back to it
 */
public record Stage(List<Channel> channels, boolean cycle) {}
