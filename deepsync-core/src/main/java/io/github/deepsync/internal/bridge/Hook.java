package io.github.deepsync.internal.bridge;

import io.github.deepsync.DeepSyncException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.hibernate.Version;

/** The features that rest on something which Hibernate does not promise. Each is proved when a session factory starts. */
public enum Hook {
    HIDING("hiding the rows that @Deleted marks"),
    TENANTS("keeping a cascade within its tenant"),
    BULK_STATEMENTS("noticing bulk statements, which deepsync.unseen-writes=ignore turns off"),
    REMOVALS_BEFORE_QUERIES("clearing references to removed entities before a query"),
    COLLECTION_LOOPS("taking deleted rows out of a collection while the application loops over it"),
    UPDATE_BATCHES("batching the updates of synced entities"),
    VALIDATION("soft-deleting a row that Bean Validation would refuse"),
    ENVERS("auditing cascades with Envers"),
    SEARCH("keeping the indexes of Hibernate Search in step");

    private final String feature;

    Hook(String feature) {
        this.feature = feature;
    }

    /** Fails unless a proof holds. */
    public void require(BooleanSupplier proof) {
        if (!call(proof::getAsBoolean)) {
            throw failure();
        }
    }

    /** Fails if some work meets a class or a method that is gone. */
    <T> T call(Supplier<T> work) {
        try {
            return work.get();
        } catch (LinkageError missing) {
            throw (DeepSyncException) failure().initCause(missing);
        }
    }

    private DeepSyncException failure() {
        return new DeepSyncException(
                "DeepSync cannot start on Hibernate " + Version.getVersionString() + ", because its hook for " + feature
                        + " did not take effect. Use " + HibernateVersions.TESTED + ", with its standard persisters.");
    }
}
