package io.github.deepsync;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A batch of changes, as a {@link SyncListener} hears it. The starter also publishes it as a Spring event. No batch is
 * larger than {@code deepsync.batch-size}.
 */
public sealed interface SyncEvent {

    /** The id that the events and log lines of one cascade share. */
    String cascadeId();

    /** The type of the changed rows, or of the rows that own the association. */
    Class<?> entityType();

    /**
     * DeepSync changed these rows, all in the same way.
     *
     * @param cascadeId the id of the cascade
     * @param kind what was done
     * @param entityType the type of the rows
     * @param ids the ids of the rows
     * @param property the attribute written, if the kind is {@code UPDATED} or {@code ROLLED_UP}
     * @param value the new value of that attribute
     */
    record RowsChanged(
            String cascadeId,
            ChangeKind kind,
            Class<?> entityType,
            List<Object> ids,
            @Nullable String property,
            @Nullable Object value)
            implements SyncEvent {}

    /**
     * Links of an association came and went. An association that is annotated at both ends is reported at both.
     *
     * @param cascadeId the id of the cascade
     * @param entityType the type that has the association
     * @param association the name of the attribute
     * @param added the new links
     * @param removed the former links
     */
    record LinksChanged(String cascadeId, Class<?> entityType, String association, List<Link> added, List<Link> removed)
            implements SyncEvent {}

    /**
     * One link of an association.
     *
     * @param ownerId the id of the row that has the association
     * @param linkedId the id of the row at the other end
     */
    record Link(Object ownerId, Object linkedId) {}
}
