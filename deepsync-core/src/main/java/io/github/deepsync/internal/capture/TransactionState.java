package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.session.TransactionResources;

/** What DeepSync knows of one transaction. */
public final class TransactionState {
    /** The rows that new rows have referred to, each of which is locked once. */
    final KeySets<Route> knownEnds = new KeySets<>();

    Backlog backlog = new Backlog();
    private final TransactionResources resources = new TransactionResources();
    private boolean commitForbidden;

    public TransactionResources resources() {
        return resources;
    }

    /** Has the transaction fail if it tries to commit. */
    public void forbidCommit() {
        commitForbidden = true;
    }

    boolean isCommitForbidden() {
        return commitForbidden;
    }
}
