package io.github.deepsync.internal.bridge;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.QueryEngine;
import org.hibernate.query.sqm.internal.SqmInterpretationsKey;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableInsertStrategy;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableMutationStrategy;
import org.hibernate.query.sqm.sql.SqmTranslatorFactory;
import org.jspecify.annotations.Nullable;

/**
 * Sees each bulk statement as Hibernate translates it. The settings that take a translator and a strategy belong to the
 * application, and would turn off what the dialect chooses, so the finished parts are wrapped instead.
 */
public final class BulkStatementHook {
    private BulkStatementHook() {}

    public static void install(SessionFactoryImplementor factory, Consumer<InterceptedCall> watcher) {
        Function<InterceptedCall, @Nullable Object> watching = call -> {
            watcher.accept(call);
            return call.proceed();
        };
        install(factory, watching, watching);
    }

    /** Takes the calls that translate statements, and those that run them for entities with several tables. */
    static void install(
            SessionFactoryImplementor factory,
            Function<InterceptedCall, @Nullable Object> translator,
            Function<InterceptedCall, @Nullable Object> strategies) {
        QueryEngine engine = factory.getQueryEngine();
        intercept(engine, SqmTranslatorFactory.class, engine::getSqmTranslatorFactory, translator);
        Hook.BULK_STATEMENTS.require(BulkStatementHook::translatesEveryExecution);
        Set<EntityPersister> persisters = Collections.newSetFromMap(new IdentityHashMap<>());
        factory.getMappingMetamodel().forEachEntityDescriptor(persisters::add);
        for (EntityPersister persister : persisters) {
            intercept(
                    persister,
                    SqmMultiTableMutationStrategy.class,
                    persister::getSqmMultiTableMutationStrategy,
                    strategies);
            intercept(
                    persister,
                    SqmMultiTableInsertStrategy.class,
                    persister::getSqmMultiTableInsertStrategy,
                    strategies);
        }
    }

    /** Fails unless Hibernate then uses the wrapped part, or has no such part at all. */
    static <P> void intercept(
            Object holder,
            Class<P> type,
            Supplier<@Nullable P> inUse,
            Function<InterceptedCall, @Nullable Object> handler) {
        boolean replaced = Fields.replace(holder, type, part -> InterceptedCall.around(type, part, handler));
        P used = inUse.get();
        Hook.BULK_STATEMENTS.require(() -> used == null || (replaced && Proxy.isProxyClass(used.getClass())));
    }

    /** A Hibernate that kept the plans of bulk statements would have to look at a statement to make its key. */
    private static boolean translatesEveryExecution() {
        for (Method method : SqmInterpretationsKey.class.getMethods()) {
            if (method.getName().equals("generateNonSelectKey")) {
                try {
                    return method.invoke(null, new Object[method.getParameterCount()]) == null;
                } catch (ReflectiveOperationException looksAtTheStatement) {
                    return false;
                }
            }
        }
        return false;
    }
}
