package io.github.deepsync.internal.spring;

import io.github.deepsync.internal.runtime.DeepSyncIntegrator;
import java.math.BigDecimal;
import java.util.UUID;
import java.util.stream.Stream;
import org.hibernate.event.spi.AbstractEvent;
import org.hibernate.event.spi.AutoFlushEventListener;
import org.hibernate.event.spi.PostDeleteEvent;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.integrator.spi.Integrator;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;

/** What a native image must keep for DeepSync. Spring's own JPA support already keeps the entities' members. */
public final class DeepSyncRuntimeHints implements RuntimeHintsRegistrar {

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
        hints.resources().registerPattern("META-INF/services/" + Integrator.class.getName());
        hints.resources().registerPattern("org/hibernate/envers/boot/internal/EnversService.class");
        hints.reflection()
                .registerTypeIfPresent(classLoader, "org.postgresql.PGStatement", MemberCategory.INVOKE_PUBLIC_METHODS);
        hints.reflection().registerType(DeepSyncIntegrator.class, MemberCategory.INVOKE_PUBLIC_CONSTRUCTORS);
        hints.reflection().registerType(PostUpdateEvent.class, MemberCategory.INVOKE_PUBLIC_CONSTRUCTORS);
        hints.reflection().registerType(PostDeleteEvent.class, MemberCategory.INVOKE_PUBLIC_CONSTRUCTORS);
        hints.reflection().registerType(AbstractEvent.class, MemberCategory.INVOKE_PUBLIC_METHODS);
        hints.reflection().registerType(AutoFlushEventListener.class, MemberCategory.INVOKE_PUBLIC_METHODS);
        Stream.of(
                        Long[].class,
                        Integer[].class,
                        Short[].class,
                        BigDecimal[].class,
                        Double[].class,
                        String[].class,
                        UUID[].class)
                .forEach(array -> hints.reflection().registerType(array));
    }
}
