package io.github.deepsync.internal.runtime;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.RowNotFoundException;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.Collection;
import java.util.List;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** The type and ids that an operation was given, checked. */
final class OperationRequest {

    private final Class<?> type;
    private final List<MappedEntity> entities;
    private final EventSource session;

    OperationRequest(Schema schema, Class<?> type, EventSource session) {
        this.type = type;
        this.session = session;
        this.entities = schema.entitiesOf(type);
        if (entities.isEmpty()) {
            throw new InvalidSyncRequestException("DeepSync cannot follow the mapping of " + type.getName()
                    + ". Put a DeepSync annotation on it, and start-up will say why.");
        }
    }

    /** The type itself unless it is abstract, and its subclasses. */
    List<EntityType> types() {
        return entities.stream().map(MappedEntity::type).toList();
    }

    Key keyOf(@Nullable Object id) {
        MappedEntity entity = entities.get(0);
        Class<?> expected = entity.id().type().getReturnedClass();
        Object given = expected == Long.class && id instanceof Integer small ? (Object) small.longValue() : id;
        String problem =
                given == null ? "null" : "one of type " + given.getClass().getSimpleName();
        if (given != null && expected.isInstance(given)) {
            Key key = entity.id().keyIfWhole(given, session);
            if (key != null) {
                return key;
            }
            problem = "one with a part that is null";
        }
        if (given != null && type.isInstance(given)) {
            throw new InvalidSyncRequestException("A " + type.getSimpleName()
                    + " was given in place of its id. Pass the entity's id, or call the repository's delete.");
        }
        if (given instanceof Iterable<?> || given instanceof Object[]) {
            throw new InvalidSyncRequestException("Several values were given in place of one id of "
                    + type.getSimpleName() + ". Call deleteAll, restoreAll or purgeAll with a collection of ids.");
        }
        throw new InvalidSyncRequestException("The id of " + type.getSimpleName() + " is of type "
                + expected.getSimpleName() + ", but " + problem + " was given. Pass the id as the entity holds it.");
    }

    List<Key> keysOf(Collection<?> ids) {
        return ids.stream().map(this::keyOf).toList();
    }

    RowNotFoundException notFound(Key key) {
        return new RowNotFoundException(
                "There is no " + type.getSimpleName() + " " + IdFormat.of(List.of(key))
                        + ", live or soft-deleted. Check the id and the tenant; a row that was removed physically is gone for good.");
    }
}
