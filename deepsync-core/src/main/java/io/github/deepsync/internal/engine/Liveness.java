package io.github.deepsync.internal.engine;

/** Which rows at one end of a route count. */
public enum Liveness {
    ANY,
    LIVE
}
