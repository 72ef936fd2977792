package io.github.deepsync.internal.schema;

import io.github.deepsync.internal.bridge.Fields;
import io.github.deepsync.internal.bridge.HibernateInternals;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.generator.Generator;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.ComponentType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * A persistent attribute of an entity, perhaps inside an embeddable.
 *
 * @param stateIndex where the attribute, or the embeddable that holds it, stands in the entity's state; -1 in the id
 * @param stateType the type of what stands there
 * @param column null unless it is a basic attribute
 * @param generator null unless it is a basic attribute whose values are generated
 */
public record Attribute(
        String path,
        AttributeMapping mapping,
        int stateIndex,
        Type stateType,
        @Nullable Column column,
        @Nullable Generator generator) {

    public Column requireColumn() {
        return Objects.requireNonNull(column, path);
    }

    public boolean isInId() {
        return stateIndex < 0;
    }

    public boolean isPrimitive() {
        return mapping.getPropertyAccess().getGetter().getReturnTypeClass().isPrimitive();
    }

    public boolean isUpdatable() {
        return mapping instanceof SelectableMapping selectable
                && !selectable.isFormula()
                && selectable.isUpdateable()
                && !isInId();
    }

    /** Whether Hibernate writes it neither in inserts nor in updates, so that its values come from elsewhere. */
    public boolean isReadOnly() {
        return mapping instanceof SelectableMapping selectable
                && !isInId()
                && !selectable.isInsertable()
                && !selectable.isUpdateable();
    }

    /** Its columns in its entity's tables, each as {@code table.column}. */
    public List<String> columnNames() {
        List<String> names = new ArrayList<>();
        if (!mapping.isPluralAttributeMapping()) {
            mapping.forEachSelectable((index, each) ->
                    names.add(each.getContainingTableExpression() + "." + each.getSelectionExpression()));
        }
        return names;
    }

    /** Its value for an entity that has this state. An attribute in the id is read from the entity itself. */
    public @Nullable Object of(Object entity, @Nullable Object[] state, EntityPersister persister) {
        if (!isInId()) {
            return in(state);
        }
        return persister.hasIdentifierProperty()
                ? within(persister.getIdentifierMapping().getIdentifier(entity))
                : path.contains(".") ? null : mapping.getValue(entity);
    }

    /** False for the placeholders that an entity's state may hold. */
    public static boolean isValue(@Nullable Object inState) {
        return !HibernateInternals.isPlaceholder(inState);
    }

    /** Its value in an entity's state. */
    public @Nullable Object in(@Nullable Object[] state) {
        return within(state[stateIndex]);
    }

    /** Its value, given what stands at its state index. */
    public @Nullable Object within(@Nullable Object outer) {
        if (!(stateType instanceof ComponentType) && !isInId()) {
            return outer;
        }
        Object value = outer;
        Type type = stateType;
        for (String name : innerNames()) {
            if (value == null || !isValue(value)) {
                return value;
            }
            ComponentType component = (ComponentType) type;
            int index = component.getPropertyIndex(name);
            value = component.getPropertyValue(value, index);
            type = component.getSubtypes()[index];
        }
        return value;
    }

    /** What must stand at its state index for it to have a value. An embeddable may be shared, so it is copied. */
    public @Nullable Object replacedIn(
            @Nullable Object outer, @Nullable Object value, SharedSessionContractImplementor session) {
        return replace(stateType, outer, innerNames(), value, session);
    }

    private List<String> innerNames() {
        int dot = path.indexOf('.');
        return dot < 0 ? List.of() : List.of(path.substring(dot + 1).split("\\.", -1));
    }

    private static @Nullable Object replace(
            Type type,
            @Nullable Object outer,
            List<String> names,
            @Nullable Object value,
            SharedSessionContractImplementor session) {
        if (names.isEmpty()) {
            return value;
        }
        ComponentType component = (ComponentType) type;
        Object holder = outer != null
                ? copy(component, outer, session)
                : component.assemble(new Object[component.getSubtypes().length], session, null);
        int index = component.getPropertyIndex(names.get(0));
        @Nullable Object[] values = component.getPropertyValues(holder, session).clone();
        values[index] =
                replace(component.getSubtypes()[index], values[index], names.subList(1, names.size()), value, session);
        return component.replacePropertyValues(holder, values, session);
    }

    /** Hibernate's own copy would lose the fields that are not persistent. */
    private static Object copy(ComponentType component, Object original, SharedSessionContractImplementor session) {
        Object copy = Objects.requireNonNull(component.deepCopy(original, session.getFactory()));
        Fields.copy(original, copy);
        return copy;
    }
}
