package io.github.deepsync.internal.session.search;

import io.github.deepsync.internal.report.SyncLog;
import java.util.List;
import java.util.Objects;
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
    @Override
    public void configure(HibernateOrmMappingConfigurationContext context) {
        for (Class<?> entity : entities) {
            List<Indexed> declared = Stream.<Class<?>>iterate(entity, Objects::nonNull, Class::getSuperclass)
                    .map(level -> level.getDeclaredAnnotation(Indexed.class))
                    .filter(Objects::nonNull)
                    .toList();
            if (declared.isEmpty() || !declared.get(0).enabled()) {
                continue;
            }
            if (declared.stream().anyMatch(TrashRouting::hasOwnRouting)) {
                SyncLog.warn(entity.getSimpleName()
                        + " has a routing binder of its own, so DeepSync cannot keep its deleted rows out of the"
                        + " search index. Have its routing bridge call notIndexed() for them, if it does not yet.");
            } else {
                context.programmaticMapping().type(entity).indexed().routingBinder(binding -> {
                    binding.dependencies().useRootOnly();
                    binding.bridge(Object.class, this);
                });
            }
        }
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

    private static boolean hasOwnRouting(Indexed indexed) {
        RoutingBinderRef binder = indexed.routingBinder();
        return !binder.name().isEmpty()
                || binder.type() != RoutingBinderRef.UndefinedRoutingBinderImplementationType.class;
    }
}
