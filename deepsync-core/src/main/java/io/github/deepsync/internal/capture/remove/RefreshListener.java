package io.github.deepsync.internal.capture.remove;

import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import java.util.List;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.RefreshContext;
import org.hibernate.event.spi.RefreshEvent;
import org.hibernate.event.spi.RefreshEventListener;

/** Keeps a refresh from cascading to a loaded entity that a soft delete has hidden, which Hibernate could not find again. */
public record RefreshListener(List<RefreshEventListener> refreshers, Schema schema) implements RefreshEventListener {

    @Override
    public void onRefresh(RefreshEvent event) {
        refreshers.forEach(listener -> listener.onRefresh(event));
    }

    @Override
    public void onRefresh(RefreshEvent event, RefreshContext refreshedAlready) {
        if (!isHidden(event)) {
            refreshers.forEach(listener -> listener.onRefresh(event, refreshedAlready));
        }
    }

    private boolean isHidden(RefreshEvent event) {
        EntityEntry entry = Hibernate.isInitialized(event.getObject())
                ? event.getSession().getPersistenceContextInternal().getEntry(Hibernate.unproxy(event.getObject()))
                : null;
        MappedEntity entity = entry == null ? null : schema.find(entry.getPersister());
        Attribute marker = entity != null && entity.hidden() ? entity.markerAttribute() : null;
        return entry != null
                && marker != null
                && entry.getLoadedState() != null
                && !Marker.meansLive(marker.in(entry.getLoadedState()));
    }
}
