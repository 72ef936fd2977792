package io.github.deepsync.internal.bridge;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.entity.EntityPersister;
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
        Hook.BULK_STATEMENTS.require(() -> watch(
                        factory.getQueryEngine(),
                        SqmTranslatorFactory.class,
                        factory.getQueryEngine()::getSqmTranslatorFactory,
                        watcher)
                && translatesEveryExecution());
        Set<EntityPersister> persisters = Collections.newSetFromMap(new IdentityHashMap<>());
        factory.getMappingMetamodel().forEachEntityDescriptor(persisters::add);
        for (EntityPersister persister : persisters) {
            // Entities with several tables are not written through the translator.
            Hook.BULK_STATEMENTS.require(() -> watch(
                            persister,
                            SqmMultiTableMutationStrategy.class,
                            persister::getSqmMultiTableMutationStrategy,
                            watcher)
                    && watch(
                            persister,
                            SqmMultiTableInsertStrategy.class,
                            persister::getSqmMultiTableInsertStrategy,
                            watcher));
        }
    }

    /** Returns whether Hibernate now uses the watched part, or has no such part at all. */
    private static <P> boolean watch(
            Object holder, Class<P> type, Supplier<@Nullable P> inUse, Consumer<InterceptedCall> watcher) {
        boolean replaced = Fields.replace(
                holder,
                type,
                part -> InterceptedCall.around(type, part, call -> {
                    watcher.accept(call);
                    return call.proceed();
                }));
        P used = inUse.get();
        return used == null || (replaced && Proxy.isProxyClass(used.getClass()));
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
