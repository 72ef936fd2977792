package io.github.deepsync.internal.graph;

/** A route along which the rows of one type matter to a channel. */
public record ChannelInput(Route route, Channel channel) {}
