package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.mapping.boot.Unsupported;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SoftDeleteMapping;
import org.hibernate.metamodel.mapping.ValuedModelPart;
import org.jspecify.annotations.Nullable;

/** Finds the foreign key or join table behind an association. Two attributes over the same columns are one relationship. */
final class AssociationReader {

    private final StorageReader storages;
    private final Map<Relationship, MappedLink> links = new LinkedHashMap<>();

    AssociationReader(StorageReader storages) {
        this.storages = storages;
    }

    /** The entity at the other end, or null if the attribute is no association to one. */
    static @Nullable EntityMappingType otherEnd(Attribute attribute) {
        ModelPart end = attribute.mapping() instanceof PluralAttributeMapping plural
                ? plural.getElementDescriptor()
                : attribute.mapping();
        return end instanceof EntityValuedModelPart entity ? entity.getEntityMappingType() : null;
    }

    Map<Relationship, MappedLink> links() {
        return links;
    }

    Association read(MappedEntity owner, Attribute attribute, MappedEntity other) {
        if (attribute.mapping() instanceof PluralAttributeMapping plural) {
            ForeignKeyDescriptor key = plural.getKeyDescriptor();
            Route route = plural.getElementDescriptor() instanceof EntityAssociationMapping element
                    ? joinTable(
                            key.getKeyTable(),
                            owner,
                            reference(key, owner),
                            other,
                            reference(element.getForeignKeyDescriptor(), other),
                            plural.getSoftDeleteMapping())
                    : foreignKey(other, key, owner).reverse();
            return new Association(
                    attribute, route, !plural.getCollectionDescriptor().isInverse());
        }
        EntityAssociationMapping toOne = (EntityAssociationMapping) attribute.mapping();
        ForeignKeyDescriptor key = toOne.getForeignKeyDescriptor();
        if (toOne.getSideNature() == ForeignKeyDescriptor.Nature.TARGET) {
            return new Association(attribute, foreignKey(other, key, owner).reverse(), false);
        }
        // Hibernate maps the join table of a to-one as a secondary table.
        Table table = owner.storage().dependents().stream()
                .filter(each -> each.name().equals(key.getKeyTable()))
                .findFirst()
                .orElse(null);
        if (table == null) {
            return new Association(attribute, foreignKey(owner, key, other), true);
        }
        if (owner.attributes().values().stream()
                .map(Attribute::column)
                .anyMatch(column -> column != null && column.table().equals(table.name()))) {
            throw secondaryTable();
        }
        MappedLink.Reference toOwner = new MappedLink.Reference(table.keyColumns(), null);
        return new Association(
                attribute, joinTable(table.name(), owner, toOwner, other, reference(key, other), null), true);
    }

    private Route foreignKey(MappedEntity holder, ForeignKeyDescriptor key, MappedEntity referred) {
        String table = holder.storage().tableOf(key.getKeyTable());
        int index = holder.storage().indexOf(table);
        if (index < 0) {
            throw secondaryTable();
        }
        MappedLink.Reference reference = reference(key, referred);
        List<String> own = new ArrayList<>(reference.columns());
        own.removeAll(holder.storage().tables().get(index).keyColumns());
        boolean optional = !own.isEmpty() && own.stream().noneMatch(column -> storages.isRequired(table, column));
        Relationship relationship = new Relationship(
                holder.type(),
                referred.type(),
                optional ? Relationship.Kind.OPTIONAL_KEY : Relationship.Kind.REQUIRED_KEY,
                // Under TABLE_PER_CLASS one association has a table for each subclass, so the hierarchy names it.
                holder.persister().getRootEntityName()
                        + reference.columns()
                        + referred.persister().getRootEntityName());
        links.put(relationship, new MappedLink(table, null, reference, null, null));
        return relationship.leftToRight();
    }

    private Route joinTable(
            String table,
            MappedEntity owner,
            MappedLink.Reference toOwner,
            MappedEntity other,
            MappedLink.Reference toOther,
            @Nullable SoftDeleteMapping softDelete) {
        // Both ends must come to the same left and right.
        if (toOwner.columns().toString().compareTo(toOther.columns().toString()) > 0) {
            return joinTable(table, other, toOther, owner, toOwner, softDelete).reverse();
        }
        Relationship relationship = new Relationship(
                owner.type(),
                other.type(),
                Relationship.Kind.JOIN_TABLE,
                table + toOwner.columns() + toOther.columns());
        Marker marker = softDelete == null ? null : DeletionReader.softDeleteMarker(table, softDelete);
        links.merge(
                relationship,
                new MappedLink(table, toOwner, toOther, marker, null),
                (known, found) -> known.marker() != null ? known : found);
        return relationship.leftToRight();
    }

    private static MappedLink.Reference reference(ForeignKeyDescriptor key, MappedEntity referred) {
        List<String> columns = columnsOf(key.getKeyPart());
        List<String> targets = columnsOf(key.getTargetPart());
        for (Table table : referred.storage().tables()) {
            if (Set.copyOf(table.keyColumns()).equals(Set.copyOf(targets))) {
                return new MappedLink.Reference(
                        table.keyColumns().stream()
                                .map(column -> columns.get(targets.indexOf(column)))
                                .toList(),
                        null);
            }
        }
        String table = referred.storage().tableOf(key.getTargetTable());
        if (referred.storage().indexOf(table) < 0) {
            throw secondaryTable();
        }
        return new MappedLink.Reference(columns, new Table(table, targets));
    }

    private static List<String> columnsOf(ValuedModelPart part) {
        List<String> columns = new ArrayList<>();
        part.forEachSelectable((index, column) -> {
            if (column.isFormula()) {
                throw new Unsupported("it is joined by a formula, so its links change unseen", "Join it by columns");
            }
            columns.add(column.getSelectionExpression());
        });
        return columns;
    }

    private static Unsupported secondaryTable() {
        return new Unsupported(
                "its key is in a @SecondaryTable", "Move the key to the entity's own table, or use a @JoinTable");
    }
}
