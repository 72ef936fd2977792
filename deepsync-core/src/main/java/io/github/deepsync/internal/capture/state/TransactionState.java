package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.session.TransactionResources;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Predicate;

/** What DeepSync knows of one transaction. */
public final class TransactionState {
    /** The rows that new rows have referred to, each of which is locked once. */
    public final GroupedKeys<Route> knownEnds = new GroupedKeys<>();

    /** The entities with {@code @Deleted} that it has removed, flushed or not, for as long as they are in the session. */
    public final IdentityHashMap<Object, SoftRemoval> softRemovals = new IdentityHashMap<>();

    /** The bulk statements that no sync or repair has followed. */
    public final Set<BulkStatement> unseenWrites = new LinkedHashSet<>();

    /** Whether some of its soft removals were those of orphans. */
    public boolean hasRemovedOrphans;

    Backlog backlog = new Backlog();
    private final TransactionResources resources = new TransactionResources();
    private boolean commitForbidden;

    public TransactionResources resources() {
        return resources;
    }

    /** The application is seeing to what its bulk statements wrote to some types. */
    public void forgetUnseenWrites(Predicate<EntityType> types) {
        unseenWrites.removeIf(statement -> statement.types().stream().anyMatch(types));
    }

    /** Has the transaction fail if it tries to commit. */
    public void forbidCommit() {
        commitForbidden = true;
    }

    public boolean isCommitForbidden() {
        return commitForbidden;
    }
}
