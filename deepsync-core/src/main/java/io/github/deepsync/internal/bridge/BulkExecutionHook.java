package io.github.deepsync.internal.bridge;

import io.github.deepsync.internal.keys.Lists;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.hibernate.engine.jdbc.spi.JdbcServices;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.internal.SqmJdbcExecutionContextAdapter;
import org.hibernate.query.sqm.mutation.spi.MultiTableHandler;
import org.hibernate.query.sqm.mutation.spi.MultiTableHandlerBuildResult;
import org.hibernate.query.sqm.tree.SqmDmlStatement;
import org.hibernate.query.sqm.tree.delete.SqmDeleteStatement;
import org.hibernate.sql.exec.spi.JdbcMutationExecutor;
import org.jspecify.annotations.Nullable;

/**
 * Takes over the execution of bulk statements. For an entity with one table, the translator sees the statement and the executor
 * sees the session, and both can tell the query. An entity with several tables has a strategy, which sees it all.
 */
public final class BulkExecutionHook {

    /** Runs statements in Hibernate's place. */
    public interface Executor {
        boolean takes(SqmDmlStatement<?> statement);

        /**
         * Returns how many rows the statement matched.
         *
         * @param usual runs an insert as Hibernate would
         */
        int execute(BulkQuery query, IntSupplier usual);
    }

    /**
     * The statement that a thread has translated last. Its query holds the parts for as long as they matter.
     *
     * @param rows null until it has been run. A delete comes to the executor once more for each collection table.
     */
    private record Translated(
            WeakReference<SqmDmlStatement<?>> statement,
            WeakReference<DomainParameterXref> parameters,
            WeakReference<QueryOptions> options,
            @Nullable Integer rows) {

        /** Null unless this is the statement of a query. Each has options of its own, whereas those with no parameters share their bindings. */
        @SuppressWarnings("ReferenceEquality")
        @Nullable
        BulkQuery of(DomainQueryExecutionContext query) {
            SqmDmlStatement<?> tree = statement.get();
            DomainParameterXref uses = parameters.get();
            return tree == null || uses == null || options.get() != query.getQueryOptions()
                    ? null
                    : new BulkQuery(tree, uses, query);
        }
    }

    private final Executor executor;
    private final Field queryField;

    @SuppressWarnings("ThreadLocalUsage") // There is one for each factory.
    private final ThreadLocal<@Nullable Translated> translated = new ThreadLocal<>();

    private BulkExecutionHook(Executor executor) {
        this.executor = executor;
        List<Field> queries = Lists.filter(
                Fields.of(SqmJdbcExecutionContextAdapter.class, Object.class),
                field -> field.getType() == DomainQueryExecutionContext.class);
        Hook.BULK_STATEMENTS.require(() -> queries.size() == 1);
        this.queryField = queries.get(0);
    }

    public static void install(SessionFactoryImplementor factory, Executor executor) {
        BulkExecutionHook hook = new BulkExecutionHook(executor);
        BulkStatementHook.install(factory, hook::translate, hook::runStrategy);
        JdbcMutationExecutor mutations = InterceptedCall.around(
                JdbcMutationExecutor.class, factory.getJdbcServices().getJdbcMutationExecutor(), hook::execute);
        BulkStatementHook.intercept(
                factory,
                JdbcServices.class,
                factory::getJdbcServices,
                call -> call.isTo("getJdbcMutationExecutor") ? mutations : call.proceed());
    }

    private @Nullable Object translate(InterceptedCall call) {
        call.argument(SqmDmlStatement.class).ifPresent(statement -> {
            translated.remove();
            if (executor.takes(statement)) {
                translated.set(new Translated(
                        new WeakReference<>(statement),
                        new WeakReference<>(
                                call.argument(DomainParameterXref.class).orElseThrow()),
                        new WeakReference<>(call.argument(QueryOptions.class).orElseThrow()),
                        null));
            }
        });
        return call.proceed();
    }

    private @Nullable Object execute(InterceptedCall call) {
        Translated last = translated.get();
        BulkQuery query = last == null
                ? null
                : call.argument(SqmJdbcExecutionContextAdapter.class)
                        .map(context -> (DomainQueryExecutionContext) Fields.get(queryField, context))
                        .map(last::of)
                        .orElse(null);
        if (last == null || query == null) {
            return call.proceed();
        }
        if (last.rows() != null) {
            return last.rows();
        }
        translated.remove();
        int rows = run(query, call);
        if (query.statement() instanceof SqmDeleteStatement) {
            translated.set(new Translated(last.statement(), last.parameters(), last.options(), rows));
        }
        return rows;
    }

    private @Nullable Object runStrategy(InterceptedCall call) {
        translated.remove();
        SqmDmlStatement<?> statement = call.argument(SqmDmlStatement.class).orElse(null);
        if (statement == null || !executor.takes(statement)) {
            return call.proceed();
        }

        BulkQuery query = new BulkQuery(
                statement,
                call.argument(DomainParameterXref.class).orElseThrow(),
                call.argument(DomainQueryExecutionContext.class).orElseThrow());
        return call.isTo("buildHandler")
                ? Handlers.around(Objects.requireNonNull(call.proceed()), execution -> run(query, execution))
                : (Object) run(query, call);
    }

    private int run(BulkQuery query, InterceptedCall usual) {
        return executor.execute(query, () -> (Integer) Objects.requireNonNull(usual.proceed()));
    }

    /** Hibernate 7 has a strategy build a handler, and runs that. A class of its own, so that it is never loaded on 6.6. */
    private static final class Handlers {
        static Object around(Object built, Function<InterceptedCall, Object> execution) {
            MultiTableHandlerBuildResult result = (MultiTableHandlerBuildResult) built;
            return new MultiTableHandlerBuildResult(
                    InterceptedCall.around(
                            MultiTableHandler.class,
                            result.multiTableHandler(),
                            call -> call.isTo("execute") ? execution.apply(call) : call.proceed()),
                    result.firstJdbcParameterBindings());
        }
    }
}
