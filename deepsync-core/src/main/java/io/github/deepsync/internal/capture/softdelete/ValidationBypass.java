package io.github.deepsync.internal.capture.softdelete;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import org.hibernate.event.spi.PreUpdateEvent;
import org.hibernate.event.spi.PreUpdateEventListener;

/** Keeps Bean Validation from refusing the update that soft-deletes a row. It would not have checked a removal. */
public record ValidationBypass(PreUpdateEventListener validator, Schema schema) implements PreUpdateEventListener {

    /** Returns any other listener as it is.   */
    public static PreUpdateEventListener around(PreUpdateEventListener listener, Schema schema) {
        return HibernateInternals.isValidator(listener) ? new ValidationBypass(listener, schema) : listener;
    }

    @Override
    public boolean onPreUpdate(PreUpdateEvent event) {
        return !deletes(event) && validator.onPreUpdate(event);
    }

    private boolean deletes(PreUpdateEvent event) {
        MappedEntity entity = schema.find(event.getPersister());
        Attribute marker = entity != null && entity.type().hasTrash() ? entity.markerAttribute() : null;
        return marker != null
                && event.getOldState() != null
                && Marker.meansLive(marker.in(event.getOldState()))
                && !Marker.meansLive(marker.in(event.getState()));
    }
}
