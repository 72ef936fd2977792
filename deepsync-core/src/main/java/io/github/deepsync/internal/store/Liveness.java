package io.github.deepsync.internal.store;

/** Which rows at one end of a route count. */
public enum Liveness {
    ANY,
    LIVE
}
