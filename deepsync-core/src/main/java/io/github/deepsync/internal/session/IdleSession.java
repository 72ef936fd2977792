package io.github.deepsync.internal.session;

import io.github.deepsync.InvalidSyncRequestException;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import org.hibernate.Session;
import org.hibernate.event.spi.EventSource;

/** A session that stays open around a preview, as with open-in-view, and that the preview's rollback does not reach. */
public final class IdleSession {

    private final EventSource session;

    public IdleSession(Session session) {
        this.session = session.unwrap(EventSource.class);
    }

    /** Runs work, and fails if it edits this session's entities: the next transaction would save those edits. */
    public void shieldFrom(Runnable work) {
        Set<Object> before = edited();
        boolean strayed;
        try {
            work.run();
        } finally {
            Set<Object> strays = edited();
            strays.removeAll(before);
            strays.forEach(session::detach);
            strayed = !strays.isEmpty();
        }
        if (strayed) {
            throw new InvalidSyncRequestException(
                    "The work given to DeepSync.preview changed an entity that was loaded outside it, where the preview cannot see or undo that. The entity has been detached. Load it inside the work.");
        }
    }

    private Set<Object> edited() {
        Set<Object> edited = Collections.newSetFromMap(new IdentityHashMap<>());
        Arrays.stream(session.getPersistenceContextInternal().reentrantSafeEntityEntries())
                .map(Map.Entry::getKey)
                .filter(instance -> Entities.isDirty(session, instance))
                .forEach(edited::add);
        return edited;
    }
}
