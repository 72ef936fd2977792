package io.github.deepsync.internal.session;

import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.MappedEntity;
import org.jspecify.annotations.Nullable;

/** Is told what the application's callbacks do while a cascade runs them, since that may need a flush or a cascade. */
public interface CallbackWitness {

    /** Callbacks ran, and may have changed or persisted other entities. */
    void callbacksRan();

    /** A callback changed attributes of its own entity, and they are about to be written. */
    void callbackEdited(MappedEntity entity, Key key, @Nullable Object[] before, @Nullable Object[] after, int[] dirty);

    /** Whether a listener is DeepSync's own, which must not take the cascade's changes for the application's. */
    boolean isOwn(Object listener);
}
