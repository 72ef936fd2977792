package io.github.deepsync.internal.mapping.boot;

import java.util.IdentityHashMap;
import org.hibernate.generator.Generator;
import org.hibernate.mapping.Component;
import org.hibernate.mapping.GeneratorCreator;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.jspecify.annotations.Nullable;

/**
 * The value generators of attributes inside embeddables, such as an {@code @UpdateTimestamp}. Asked for one of those,
 * Hibernate answers with the generator of the entity's own attribute at that position. So they are noted as it makes them.
 */
public final class EmbeddedGenerators {

    private final IdentityHashMap<org.hibernate.mapping.Property, Generator> made = new IdentityHashMap<>();

    /** To be called before Hibernate builds its persisters. */
    public void watch(PersistentClass entity) {
        entity.getProperties().forEach(this::watchInside);
    }

    /** Null if the attribute is not generated. */
    @Nullable
    public Generator of(PersistentClass entity, String path, AttributeMapping mapping) {
        return path.contains(".")
                ? BootModel.property(entity, path).map(made::get).orElse(null)
                : mapping.getGenerator();
    }

    private void watchInside(org.hibernate.mapping.Property outer) {
        if (!(outer.getValue() instanceof Component embeddable)) {
            return;
        }
        for (org.hibernate.mapping.Property property : embeddable.getProperties()) {
            GeneratorCreator creator = property.getValueGeneratorCreator();
            if (creator != null) {
                property.setValueGeneratorCreator(context -> {
                    Generator generator = creator.createGenerator(context);
                    made.put(property, generator);
                    return generator;
                });
            }
            watchInside(property);
        }
    }
}
