package io.github.deepsync.internal.session.search;

import io.github.deepsync.internal.report.SyncLog;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hibernate.search.mapper.orm.mapping.HibernateOrmMappingConfigurationContext;
import org.hibernate.search.mapper.orm.mapping.HibernateOrmSearchMappingConfigurer;
import org.hibernate.search.mapper.pojo.bridge.RoutingBridge;
import org.hibernate.search.mapper.pojo.bridge.mapping.annotation.RoutingBinderRef;
import org.hibernate.search.mapper.pojo.bridge.runtime.RoutingBridgeRouteContext;
import org.hibernate.search.mapper.pojo.mapping.definition.annotation.Indexed;
import org.hibernate.search.mapper.pojo.route.DocumentRoutes;

/** Tells Hibernate Search to keep deleted entities out of its indexes, whatever has it index them. */
record TrashRouting(List<Class<?>> entities, Predicate<Object> isDeleted)
        implements HibernateOrmSearchMappingConfigurer, RoutingBridge<Object> {
    /** A subclass inherits the binder, so it goes where the indexing starts. There it gives way to any of the application's. */
    @Override
    public void configure(HibernateOrmMappingConfigurationContext context) {
        Set<Class<?>> routed = new HashSet<>();
        for (Class<?> entity : entities) {
            List<Class<?>> indexed = Stream.<Class<?>>iterate(entity, Objects::nonNull, Class::getSuperclass)
                    .filter(level -> level.getDeclaredAnnotation(Indexed.class) != null)
                    .toList();
            if (indexed.stream().anyMatch(TrashRouting::hasOwnRouting)) {
                SyncLog.warn(entity.getSimpleName()
                        + " has a routing binder of its own, so DeepSync cannot keep its deleted rows out of the"
                        + " search index. Have its routing bridge call notIndexed() for them, if it does not yet.");
            } else if (!indexed.isEmpty()) {
                routed.add(indexed.get(indexed.size() - 1));
            }
        }
        routed.forEach(
                type -> context.programmaticMapping().type(type).indexed().routingBinder(binding -> {
                    binding.dependencies().useRootOnly();
                    binding.bridge(Object.class, this);
                }));
    }

    @Override
    public void route(DocumentRoutes routes, Object id, Object entity, RoutingBridgeRouteContext context) {
        if (isDeleted.test(entity)) {
            routes.notIndexed();
        } else {
            routes.addRoute();
        }
    }

    @Override
    public void previousRoutes(DocumentRoutes routes, Object id, Object entity, RoutingBridgeRouteContext context) {
        routes.addRoute();
    }

    private static boolean hasOwnRouting(Class<?> type) {
        RoutingBinderRef binder = type.getDeclaredAnnotation(Indexed.class).routingBinder();
        return !binder.name().isEmpty()
                || binder.type() != RoutingBinderRef.UndefinedRoutingBinderImplementationType.class;
    }
}
