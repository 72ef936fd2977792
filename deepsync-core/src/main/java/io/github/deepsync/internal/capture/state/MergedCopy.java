package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hibernate.Hibernate;
import org.jspecify.annotations.Nullable;

/** An entity that a detached copy has just been merged into, as a repository's {@code delete} does before it removes it. */
public record MergedCopy(Object instance, List<@Nullable Object> links, List<Object> merged) {
    public static MergedCopy of(MappedEntity entity, Object instance, List<Object> merged) {
        List<@Nullable Object> links = new ArrayList<>();
        @Nullable Object[] state = entity.persister().getValues(instance);
        for (Attribute attribute : entity.attributes().values()) {
            if (attribute.column() == null && !attribute.isInId()) {
                Object value = attribute.in(state);
                links.add(value);
                links.add(Hibernate.isInitialized(value));
                if (attribute.mapping().isPluralAttributeMapping() && Hibernate.isInitialized(value)) {
                    links.addAll(Association.elementsOf(value));
                }
            }
        }
        return new MergedCopy(instance, links, merged);
    }

    /** Whether an entity is this one, with its links as the merge left them. */
    @SuppressWarnings("ReferenceEquality")
    public boolean isUnedited(MappedEntity entity, Object removed) {
        List<@Nullable Object> now = removed == instance ? of(entity, removed, merged).links : null;
        return now != null
                && now.size() == links.size()
                && IntStream.range(0, now.size()).allMatch(i -> now.get(i) == links.get(i));
    }
}
