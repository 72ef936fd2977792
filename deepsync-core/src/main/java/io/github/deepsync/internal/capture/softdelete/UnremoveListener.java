package io.github.deepsync.internal.capture.softdelete;

import io.github.deepsync.internal.capture.state.SessionStates;
import org.hibernate.Hibernate;
import org.hibernate.event.spi.PersistContext;
import org.hibernate.event.spi.PersistEvent;
import org.hibernate.event.spi.PersistEventListener;

/** As JPA has it, {@code persist} takes back a {@code remove} of the same transaction. */
public record UnremoveListener(SessionStates sessions, SoftRemover removals) implements PersistEventListener {

    @Override
    public void onPersist(PersistEvent event) {
        if (Hibernate.isInitialized(event.getObject())) {
            removals.takeBack(sessions.of(event.getSession()), Hibernate.unproxy(event.getObject()));
        }
    }

    /** A cascade takes nothing back, since a deleted entity may well be left in a collection that cascades. */
    @Override
    public void onPersist(PersistEvent event, PersistContext createdAlready) {}
}
