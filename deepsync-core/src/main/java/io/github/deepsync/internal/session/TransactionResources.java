package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.session.search.StaleDocuments;
import io.github.deepsync.internal.sql.TransactionFacts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the store keeps for the length of one transaction. */
public final class TransactionResources {

    private final TransactionFacts facts = new TransactionFacts();
    private final List<Runnable> atEnd = new ArrayList<>();

    /** The cached rows and collections that are locked already. */
    private final GroupedKeys<Object> lockedInCache = new GroupedKeys<>();

    private final StaleDocuments staleDocuments = new StaleDocuments();
    private final Set<EntityType> restored = new HashSet<>();

    private @Nullable PendingUpdates beingShown;

    /** The updates whose rows a cascade is loading just now, if it is. */
    public @Nullable PendingUpdates beingShown() {
        return beingShown;
    }

    void whileShowing(PendingUpdates updates, Runnable work) {
        PendingUpdates outer = beingShown;
        beingShown = updates;
        try {
            work.run();
        } finally {
            beingShown = outer;
        }
    }

    public StaleDocuments staleDocuments() {
        return staleDocuments;
    }

    /** Whether rows of a type may have come back that the loaded collections do not show. */
    public boolean hasRestored(EntityType type) {
        return restored.contains(type);
    }

    void restores(EntityType type) {
        restored.add(type);
    }

    public TransactionFacts facts() {
        return facts;
    }

    GroupedKeys<Object> lockedInCache() {
        return lockedInCache;
    }

    void atEnd(Runnable action) {
        atEnd.add(action);
    }

    /** To be called once the transaction has committed or rolled back. */
    public void end() {
        atEnd.forEach(Runnable::run);
    }
}
