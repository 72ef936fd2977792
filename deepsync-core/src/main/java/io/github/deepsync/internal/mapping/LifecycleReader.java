package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.bridge.Envers;
import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.mapping.boot.Annotations;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Lifecycle;
import io.github.deepsync.internal.schema.Stamp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.generator.BeforeExecutionGenerator;
import org.hibernate.generator.Generator;
import org.hibernate.generator.OnExecutionGenerator;
import org.hibernate.jpa.event.spi.CallbackType;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Finds out what an update of an entity entails besides its own columns: stamps, callbacks and audits. */
record LifecycleReader(SessionFactoryImplementor factory) {

    private static final String LAST_MODIFIED_DATE = "org.springframework.data.annotation.LastModifiedDate";

    private static final String LAST_MODIFIED_BY = "org.springframework.data.annotation.LastModifiedBy";

    Lifecycle read(EntityPersister persister, Map<String, Attribute> attributes, Annotations annotations) {
        List<Stamp> stamps = new ArrayList<>();
        List<Attribute> generated = new ArrayList<>();
        String version = persister.isVersioned() ? persister.getVersionMapping().getPartName() : null;
        for (Attribute attribute : attributes.values()) {
            boolean isVersion = attribute.path().equals(version);
            Generator generator = attribute.generator();
            if (generator != null && generator.generatesOnUpdate() && generator.generatedOnExecution()) {
                stamps.add(new Stamp.Computed(attribute, expressionOf((OnExecutionGenerator) generator)));
            } else if (isVersion
                    && Number.class.isAssignableFrom(attribute.requireColumn().javaType())) {
                stamps.add(new Stamp.Counter(attribute));
            } else if (isVersion) {
                stamps.add(new Stamp.Clock(attribute, persister.getVersionGenerator()));
            } else if (generator instanceof BeforeExecutionGenerator clock
                    && HibernateInternals.isClock(clock)
                    && generator.generatesOnUpdate()) {
                stamps.add(new Stamp.Clock(attribute, clock));
            } else if (generator != null && generator.generatesOnUpdate()) {
                generated.add(attribute);
            }
        }

        boolean audited = Envers.audits(persister);
        return new Lifecycle(
                stamps,
                basic(LAST_MODIFIED_DATE, attributes, annotations),
                basic(LAST_MODIFIED_BY, attributes, annotations),
                generated,
                audited
                        || !generated.isEmpty()
                        || hasCallback(persister, CallbackType.PRE_UPDATE, CallbackType.POST_UPDATE),
                audited || hasCallback(persister, CallbackType.PRE_REMOVE, CallbackType.POST_REMOVE));
    }

    private static @Nullable Attribute basic(
            String annotation, Map<String, Attribute> attributes, Annotations annotations) {
        return annotations.withName(annotation).keySet().stream()
                .map(attributes::get)
                .filter(attribute -> attribute != null && attribute.column() != null)
                .findFirst()
                .orElse(null);
    }

    private @Nullable String expressionOf(OnExecutionGenerator generator) {
        Dialect dialect = factory.getJdbcServices().getDialect();
        String[] values =
                generator.referenceColumnsInSql(dialect) ? generator.getReferencedColumnValues(dialect) : null;
        return values == null || values.length == 0 || values[0].contains("?") ? null : values[0];
    }

    private boolean hasCallback(EntityPersister persister, CallbackType... types) {
        return Arrays.stream(types).anyMatch(type -> HibernateVersions.callbacks(factory)
                .hasRegisteredCallbacks(persister.getMappedClass(), type));
    }
}
