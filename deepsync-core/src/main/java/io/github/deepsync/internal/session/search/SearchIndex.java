package io.github.deepsync.internal.session.search;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.bridge.SearchListener;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.event.spi.PostUpdateEventListener;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Hibernate Search in one session factory. It may start before or after DeepSync, or not at all. */
public final class SearchIndex implements PostUpdateEventListener {
    /** The Hibernate setting that holds a factory's instance. */
    public static final String SETTING = "io.github.deepsync.search";

    private static final String CONFIGURERS = "hibernate.search.mapping.configurer";

    private final List<Class<?>> hidingClasses = new CopyOnWriteArrayList<>();
    private volatile @Nullable Schema schema;
    private volatile @Nullable SearchListener listener;

    /** Adds an instance to the settings of a factory, and its part of Search's mapping. That goes first, so that the application's own wins. */
    public static void install(StandardServiceRegistryBuilder services) {
        SearchIndex index = new SearchIndex();
        services.applySetting(SETTING, index);
        if (SearchListener.isAvailable()) {
            Object own = services.getSettings().get(CONFIGURERS);
            List<Object> configurers = new ArrayList<>(
                    own instanceof Collection<?> several
                            ? several
                            : own instanceof String names
                                    ? Arrays.stream(names.split(",", -1))
                                            .map(String::strip)
                                            .filter(name -> !name.isEmpty())
                                            .toList()
                                    : Stream.ofNullable(own).toList());
            configurers.add(0, new TrashRouting(index.hidingClasses, index::isDeleted));
            services.applySetting(CONFIGURERS, configurers);
        }
    }

    /** To be called before Search starts, with the entities whose marked rows no query shows. */
    public void leaveOutDeleted(Collection<Class<?>> entities) {
        hidingClasses.addAll(entities);
    }

    public void start(Schema mapped, SessionFactoryImplementor factory) {
        schema = mapped;
        if (SearchListener.isAvailable()) {
            factory.getEventEngine()
                    .getListenerRegistry()
                    .getEventListenerGroup(EventType.POST_UPDATE)
                    .appendListener(this);
        }
    }

    /** Whether Search must see the entities that a cascade writes. */
    public boolean follows(MappedEntity entity) {
        SearchListener search = listenerOf(entity.persister().getFactory());
        return search != null && search.follows(entity.persister());
    }

    /** To be called before entities that Search has heard of leave the session. */
    public void buildDocuments(EventSource session) {
        Optional.ofNullable(listener).ifPresent(search -> search.buildDocuments(session));
    }

    /** A cascade has updated an entity. If no attribute shows its marker, that may have been its restore. */
    public void cascaded(MappedEntity entity, PostUpdateEvent event) {
        if (entity.marker() != null && entity.markerAttribute() == null) {
            reindex(event);
        }
    }

    /** Search passes over an update that changes no indexed attribute, as a delete or a restore may well be. */
    @Override
    public void onPostUpdate(PostUpdateEvent event) {
        MappedEntity entity = Objects.requireNonNull(schema).find(event.getPersister());
        Attribute marker = entity == null ? null : entity.markerAttribute();
        if (marker != null
                && event.getOldState() != null
                && Marker.meansLive(marker.in(event.getOldState())) != Marker.meansLive(marker.in(event.getState()))) {
            reindex(event);
        }
    }

    @Override
    public boolean requiresPostCommitHandling(EntityPersister persister) {
        return false;
    }

    private void reindex(PostUpdateEvent event) {
        SearchListener search = listenerOf(event.getPersister().getFactory());
        EventSource session = HibernateVersions.sessionOf(event);
        if (search != null && session != null) {
            search.reindex(event.getEntity(), event.getId(), event.getPersister(), session);
        }
    }

    private boolean isDeleted(Object reference) {
        Object instance = Hibernate.unproxy(reference);
        return Objects.requireNonNull(schema).entities().stream()
                .anyMatch(entity -> entity.type().javaType() == instance.getClass() && entity.isMarked(instance));
    }

    @Nullable
    SearchListener listenerOf(SessionFactoryImplementor factory) {
        if (listener == null && SearchListener.isAvailable()) {
            SearchListener.of(factory).ifPresent(found -> listener = found);
        }
        return listener;
    }
}
