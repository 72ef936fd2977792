package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.hiding.Hiding;
import io.github.deepsync.internal.hiding.View;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.NaturalIdResolutions;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.EventSource;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Corrects the references that go by a key which a deleted row may share with its successor: the inverse side of a
 * one-to-one, and a reference to another column than the id. SQL picks the right row, but Hibernate also fills these
 * from its caches, and from the row that led it here.
 */
public final class PartnerCorrector {

    private final Schema schema;
    private final Hiding hiding;
    private final Map<EntityType, List<Association>> byOwner;
    private final Map<EntityType, List<Association>> inversesByPartner;

    public PartnerCorrector(Schema schema, Hiding hiding) {
        this.schema = schema;
        this.hiding = hiding;
        List<Association> all = schema.associations()
                .filter(association -> !association.isPlural()
                        && !association.attribute().isInId()
                        && association.route().to().hasTrash())
                .filter(association -> !association.owning()
                        || schema.of(association.route().relationship())
                                        .toRight()
                                        .naturalKey()
                                != null)
                .toList();
        this.byOwner = all.stream()
                .collect(
                        Collectors.groupingBy(association -> association.route().from()));
        this.inversesByPartner = all.stream()
                .filter(association -> !association.owning())
                .collect(
                        Collectors.groupingBy(association -> association.route().to()));
    }

    /** An entity has been loaded. Either end of a one-to-one may be complete before the other is. */
    public void loaded(EventSource session, MappedEntity entity, Object instance) {
        byOwner.getOrDefault(entity.type(), List.of()).forEach(association -> correct(session, association, instance));
        if (!entity.type().hasTrash() || !entity.isMarked(instance)) {
            return;
        }
        forgetNaturalId(session, entity, instance);
        for (Association inverse : inversesByPartner.getOrDefault(entity.type(), List.of())) {
            for (Attribute key : schema.keyAttributes(inverse.route().reverse())) {
                Object owner = key.column() != null
                        ? null
                        : loadedOrNull(key.of(instance, entity.persister().getValues(instance), entity.persister()));
                if (owner != null && owner.getClass() == inverse.route().from().javaType()) {
                    correct(session, inverse, owner);
                }
            }
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private void correct(EventSource session, Association association, Object owner) {
        MappedEntity target = schema.of(association.route().to());
        Attribute attribute = association.attribute();
        EntityEntry entry = session.getPersistenceContextInternal().getEntry(owner);
        Object partner = entry == null || entry.getStatus() == Status.LOADING
                ? null
                : loadedOrNull(attribute.within(entry.getPersister().getValue(owner, attribute.stateIndex())));
        if (entry == null
                || partner == null
                || partner.getClass() != target.type().javaType()
                || !target.isMarked(partner)) {
            return;
        }
        EntityAssociationMapping reference = (EntityAssociationMapping) attribute.mapping();
        Object winner = winner(session, association, owner, partner);
        if (winner != null
                && View.of(session) != View.ALL
                && hiding.hidesPartner(reference)
                && target.isMarked(Hibernate.unproxy(winner))) {
            winner = null;
        }
        if (Hibernate.unproxy(winner) != partner) {
            PersistenceContextPatcher.show(
                    session,
                    owner,
                    attribute,
                    winner == null
                            ? null
                            : session.getPersistenceContextInternal().proxyFor(winner));
        }
    }

    /** Asks the database, since the session remembers the last row that it met under a key. */
    private static @Nullable Object winner(EventSource session, Association association, Object owner, Object partner) {
        EntityAssociationMapping reference =
                (EntityAssociationMapping) association.attribute().mapping();
        String property = HibernateInternals.referencedProperty(reference);
        if (property == null) {
            return partner;
        }
        Object key = reference
                .getForeignKeyDescriptor()
                .getAssociationKeyFromSide(
                        association.owning() ? partner : owner, ForeignKeyDescriptor.Nature.TARGET, session);
        return Objects.requireNonNullElse(
                reference.getAssociatedEntityMappingType().getEntityPersister().loadByUniqueKey(property, key, session),
                partner);
    }

    /** Loading a deleted row makes its natural id stand for it, in the session and for everyone, and not for its successor. */
    public static void forgetNaturalId(EventSource session, MappedEntity entity, Object instance) {
        EntityPersister persister = entity.persister();
        if (persister.hasNaturalIdentifier() && entity.isMarked(instance)) {
            Object id = persister.getIdentifier(instance, session);
            Object naturalId = persister.getNaturalIdMapping().extractNaturalIdFromEntity(instance);
            NaturalIdResolutions resolutions =
                    session.getPersistenceContextInternal().getNaturalIdResolutions();
            resolutions.removeResolution(id, naturalId, persister);
            resolutions.removeSharedResolution(id, naturalId, persister);
        }
    }

    private static @Nullable Object loadedOrNull(@Nullable Object value) {
        return value == null || value == LazyPropertyInitializer.UNFETCHED_PROPERTY || !Hibernate.isInitialized(value)
                ? null
                : Hibernate.unproxy(value);
    }
}
