package io.github.deepsync.internal.graph;

/** A route along which the rows of one type matter to a channel. */
public record Feed(Route route, Channel channel) {}
