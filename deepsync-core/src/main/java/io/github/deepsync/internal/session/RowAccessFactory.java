package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.HeapBudget;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.LoadedEntities;
import io.github.deepsync.internal.session.search.SearchIndex;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.sql.Catalog;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.locks.SqlLocker;
import io.github.deepsync.internal.sql.reads.SqlAuditor;
import io.github.deepsync.internal.sql.reads.SqlReader;
import io.github.deepsync.internal.sql.writes.Mutations;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowReader;
import org.hibernate.event.spi.EventSource;

/** Opens the store for one session. */
public record RowAccessFactory(
        SyncGraph graph, Schema schema, Catalog catalog, Auditing auditing, SearchIndex search, Settings settings) {

    /** How many batches of suspects a search over a whole table returns at a time. */
    private static final int BATCHES_PER_PAGE = 10;

    /** A store for a cascade. */
    public RowAccess open(EventSource session, TransactionResources transaction, CallbackWitness witness) {
        return open(session, transaction, witness, true);
    }

    /** A store whose reads lock nothing on any database, and may be a little out of date. */
    public RowAccess openForChecking(EventSource session, TransactionResources transaction, CallbackWitness witness) {
        return open(session, transaction, witness, false);
    }

    public SqlContext statementsOf(EventSource session) {
        return new SqlContext(schema, catalog, session, settings, HeapBudget.ofThisJvm());
    }

    private RowAccess open(
            EventSource session, TransactionResources transaction, CallbackWitness witness, boolean current) {
        // A check goes through whole tables, and holds one page at a time.
        HeapBudget heap = current ? HeapBudget.ofThisJvm() : new HeapBudget(Long.MAX_VALUE);
        SqlContext statements = new SqlContext(schema, catalog, session, settings, heap);
        RowReader reader = new SqlReader(statements, current);
        Mutations mutations = new Mutations(statements);
        LoadedEntities loaded = new LoadedEntities(schema, session, reader);
        CacheInvalidator caches = new CacheInvalidator(schema, session, transaction, reader, heap);
        CallbackBatches callbacks = new CallbackBatches(
                schema, session, reader, mutations, loaded, witness, search, transaction, heap, settings.batchSize());
        return new RowAccess(
                reader,
                new SqlLocker(statements, graph),
                new EntityWriter(
                        schema,
                        session,
                        mutations,
                        statements,
                        reader,
                        loaded,
                        caches,
                        callbacks,
                        transaction,
                        auditing),
                new SqlAuditor(statements, (int) Math.min(1_000_000, (long) BATCHES_PER_PAGE * settings.batchSize())),
                heap);
    }
}
