package io.github.deepsync.internal.sql.dialect;

import java.math.RoundingMode;

/**
 * What one server does differently from others of its make.
 *
 * @param locksAreLocal whether row locks do not reach the other nodes that write, as in a Galera cluster
 * @param refusesNewerRows whether locking a row that has changed since the snapshot fails
 * @param timeRounding how a timestamp loses the digits that its column has no room for
 * @param clampsNumbers whether a number that is too large for its column is stored as the nearest one, with no error
 */
public record ServerTraits(
        boolean locksAreLocal, boolean refusesNewerRows, RoundingMode timeRounding, boolean clampsNumbers) {
    public static final ServerTraits PLAIN = new ServerTraits(false, false, RoundingMode.HALF_UP, false);
}
