package io.github.deepsync.internal.schema;

import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.Route;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import org.hibernate.engine.spi.CascadingActions;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.jspecify.annotations.Nullable;

/**
 * An association attribute, as far as it leads to one concrete type.
 *
 * @param owning whether Hibernate writes the links from this attribute
 */
public record Association(Attribute attribute, Route route, boolean owning) {

    /** The collection's persister, or null for a to-one. */
    public @Nullable CollectionPersister collection() {
        return attribute.mapping() instanceof PluralAttributeMapping plural ? plural.getCollectionDescriptor() : null;
    }

    /** Whether a soft {@code remove} of the owner can keep these links: JPA does not destroy the rows behind them. */
    public boolean survivesSoftRemove() {
        return !cascadesRemove()
                || route.to().deleteStyle() == DeleteStyle.SOFT_REMOVE
                || route.to().hasTrash();
    }

    public boolean isPlural() {
        return attribute.mapping() instanceof PluralAttributeMapping;
    }

    public boolean cascadesPersist() {
        return attribute.mapping().getAttributeMetadata().getCascadeStyle().doCascade(CascadingActions.PERSIST);
    }

    public boolean cascadesMerge() {
        return !attribute.isInId()
                && attribute.mapping().getAttributeMetadata().getCascadeStyle().doCascade(CascadingActions.MERGE);
    }

    public boolean removesOrphans() {
        return !attribute.isInId()
                && attribute.mapping().getAttributeMetadata().getCascadeStyle().hasOrphanDelete();
    }

    public boolean cascadesRemove() {
        return !attribute.isInId()
                && attribute.mapping().getAttributeMetadata().getCascadeStyle().doCascade(CascadingActions.REMOVE);
    }

    /** A live view of the entities in the value of a to-many attribute, or in a snapshot of it. */
    public static Collection<?> elementsOf(@Nullable Object holder) {
        if (holder instanceof Map<?, ?> map) {
            return map.values();
        } else if (holder instanceof Object[] array) {
            return Arrays.asList(array);
        }
        return holder instanceof Collection<?> elements ? elements : new ArrayList<>();
    }
}
