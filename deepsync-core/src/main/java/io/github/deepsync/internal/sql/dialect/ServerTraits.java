package io.github.deepsync.internal.sql.dialect;

/**
 * What the server that an application is connected to does differently from others of its make.
 *
 * @param locksAreLocal whether row locks do not reach the other nodes that write, as in a Galera cluster
 * @param refusesNewerRows whether locking a row that has changed since the snapshot fails
 * @param statementPrefix what goes before DeepSync's statements
 */
public record ServerTraits(boolean locksAreLocal, boolean refusesNewerRows, String statementPrefix) {
    static final ServerTraits PLAIN = new ServerTraits(false, false, "");
}
