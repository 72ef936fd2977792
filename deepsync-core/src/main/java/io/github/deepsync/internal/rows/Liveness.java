package io.github.deepsync.internal.rows;

/** Which rows at one end of a route count. */
public enum Liveness {
    ANY,
    LIVE
}
