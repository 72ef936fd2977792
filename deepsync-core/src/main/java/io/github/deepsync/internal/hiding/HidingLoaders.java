package io.github.deepsync.internal.hiding;

import io.github.deepsync.internal.bridge.InterceptedCall;
import io.github.deepsync.internal.schema.Identifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.hibernate.bytecode.enhance.spi.interceptor.LazyAttributeLoadingInterceptor;
import org.hibernate.engine.spi.PersistentAttributeInterceptable;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.loader.ast.spi.MultiIdEntityLoader;
import org.hibernate.loader.ast.spi.MultiLoadOptions;
import org.hibernate.loader.ast.spi.MultiNaturalIdLoader;
import org.hibernate.loader.ast.spi.NaturalIdLoadOptions;
import org.hibernate.loader.ast.spi.NaturalIdLoader;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Has the loaders that fire no event pass over a deleted entity, as {@code find} does. Their interfaces differ by version. */
record HidingLoaders(EntityPersister persister, Hiding hiding, boolean marked) {

    static final String RESOLVE_ID = "resolveNaturalIdToId";

    MultiIdEntityLoader<?> byIds(MultiIdEntityLoader<?> usual) {
        return !marked ? usual : InterceptedCall.around(MultiIdEntityLoader.class, usual, this::visibleAmong);
    }

    MultiNaturalIdLoader<?> byNaturalIds(MultiNaturalIdLoader<?> usual) {
        return !marked ? usual : InterceptedCall.around(MultiNaturalIdLoader.class, usual, this::visibleAmong);
    }

    NaturalIdLoader<?> byNaturalId(NaturalIdLoader<?> usual) {
        return !marked
                ? usual
                : InterceptedCall.around(NaturalIdLoader.class, usual, call -> {
                    SharedSessionContractImplementor session = call.argument(SharedSessionContractImplementor.class)
                            .orElse(null);
                    if (session != null && call.isTo(RESOLVE_ID)) {
                        return idOf(
                                usual, Objects.requireNonNull(call.arguments().get(0)), session);
                    }
                    Object result = call.proceed();
                    return session != null
                                    && persister.getMappedClass().isInstance(result)
                                    && hiding.hides(session, result)
                            ? null
                            : result;
                });
    }

    /** The value of a lazy attribute that has just been loaded. */
    @Nullable
    Object lazyAttribute(
            String name, Object instance, SharedSessionContractImplementor session, @Nullable Object loaded) {
        hiding.attributesLoaded(session, instance);
        return loaded != null && persister.findAttributeMapping(name) instanceof EntityAssociationMapping reference
                ? reference.asAttributeMapping().getValue(instance)
                : loaded;
    }

    /**
     * Sets an attribute. This is how Hibernate 7 fills in a lazy one, with no event, when a query meets an enhanced entity
     * again. For a reference it takes the row that the session last met under the key.
     */
    @SuppressWarnings({"deprecation", "removal"}) // The method that succeeds it is the one that leads here.
    void fill(Object instance, int position, @Nullable Object value) {
        SharedSessionContractImplementor session = value != null
                        && instance instanceof PersistentAttributeInterceptable enhanced
                        && enhanced.$$_hibernate_getInterceptor() instanceof LazyAttributeLoadingInterceptor lazy
                        && !lazy.isAttributeLoaded(persister.getPropertyNames()[position])
                ? lazy.getLinkedSession()
                : null;
        persister.setPropertyValue(instance, position, value);
        if (session != null) {
            hiding.attributesLoaded(session, instance);
        }
    }

    /** Hibernate's own query for the id would find a deleted row too, and on 6.6 takes no restriction. */
    @SuppressWarnings({"deprecation", "removal"})
    private @Nullable Object idOf(
            NaturalIdLoader<?> usual, Object naturalId, SharedSessionContractImplementor session) {
        Object found = usual.load(naturalId, NaturalIdLoadOptions.NONE, session);
        return found == null || hiding.hides(session, found) ? null : Identifier.idOfInstance(found, session);
    }

    @SuppressWarnings({"deprecation", "removal"}) // Hibernate 6.6 has no other way to ask for these options.
    private @Nullable Object visibleAmong(InterceptedCall call) {
        Object result = call.proceed();
        MultiLoadOptions options = call.argument(MultiLoadOptions.class).orElse(null);
        if (options == null || options.isReturnOfDeletedEntitiesEnabled() || !(result instanceof List<?> found)) {
            return result;
        }
        SharedSessionContractImplementor session =
                call.argument(SharedSessionContractImplementor.class).orElseThrow();
        List<@Nullable Object> visible = new ArrayList<>(found.size());
        for (Object instance : found) {
            if (!hiding.hides(session, instance)) {
                visible.add(instance);
            } else if (options.isOrderReturnEnabled()) {
                visible.add(null);
            }
        }
        return visible;
    }
}
