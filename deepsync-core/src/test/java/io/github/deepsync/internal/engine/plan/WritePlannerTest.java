package io.github.deepsync.internal.engine.plan;

import static io.github.deepsync.internal.store.Need.KEYS;
import static io.github.deepsync.internal.store.Need.OLD_VALUES;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.ChangeKind;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.SyncListener;
import io.github.deepsync.internal.engine.agenda.Agenda;
import io.github.deepsync.internal.engine.agenda.RollupBaselines;
import io.github.deepsync.internal.engine.agenda.Trail;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.agenda.WrittenRows;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.RestoreChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SharedStorage;
import io.github.deepsync.internal.graph.Stamping;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.graph.ValueRule;
import io.github.deepsync.internal.keys.HeapBudget;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.report.Audience;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.internal.settings.SchemaCheckSettings;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.settings.UnseenWrites;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Need;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.WriteSupport;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Authors pass two values and their deletes to their posts. Each test adds what makes a difference to the plan. */
class WritePlannerTest {
    private static final EntityType AUTHOR = new EntityType("Author", Integer.class, DeleteStyle.DELETED, true);
    private static final EntityType POST = new EntityType("Post", Long.class, DeleteStyle.DELETED, true);
    private static final EntityType OTHER = new EntityType("Other", String.class, DeleteStyle.DELETED, true);
    private static final Route AUTHOR_TO_POSTS = toChildren(AUTHOR, POST);
    private static final Property ACTIVE = new Property(POST, "active");
    private static final Property TIER = new Property(POST, "tier");
    private static final Change DELETE = new Change.SoftDelete(new RowValue.Same(Instant.EPOCH), true);

    /** What a store would answer. */
    private record Store(Set<Need> needs, boolean canWriteUnread, int loaded, long rows) implements WriteSupport {
        @Override
        public Set<Need> needs(EntityType type, Change change) {
            return needs;
        }

        @Override
        public boolean canWriteUnread(Route route, Change change) {
            return canWriteUnread;
        }

        @Override
        public Set<Key> loaded(EntityType type) {
            return IntStream.range(0, loaded).mapToObj(Key::new).collect(Collectors.toSet());
        }

        @Override
        public long countNeeding(RowSet.ReachedFrom reached, Change change, long limit) {
            return Math.min(rows, limit);
        }
    }

    private final List<Edge> edges =
            new ArrayList<>(List.of(edge(AUTHOR_TO_POSTS, DeleteRule.CASCADE, "active", "tier")));
    private final Map<Property, ValueRule> rules =
            new HashMap<>(Map.of(ACTIVE, rule(Agreement.UNANIMOUS), TIER, rule(Agreement.UNANIMOUS)));
    private final List<RollupChannel> rollups = new ArrayList<>();
    private final List<Route> touches = new ArrayList<>();
    private final List<SyncListener> listeners = new ArrayList<>();
    private Store store = new Store(Set.of(), true, 0, 5_000);
    private FastPaths paths = FastPaths.DEFAULT;

    @Test
    void aLastLevelThatNothingWatchesIsWrittenUnread() {
        assertThat(plans(DELETE, new Change.Restore(), assign(ACTIVE), assign(ACTIVE, TIER)))
                .containsOnly("unread []");
    }

    @Test
    void notWithItsSwitchOffOrWhereSqlCannotDoIt() {
        paths = paths.without(FastPath.UNREAD_SWEEP);
        assertThat(plans(DELETE)).containsExactly("read []");
        paths = FastPaths.DEFAULT;
        store = new Store(Set.of(), false, 0, 5_000);
        assertThat(plans(DELETE)).containsExactly("read []");
    }

    @Test
    void aLevelIsReadForWhatGoesOnFromIt() {
        edges.add(edge(toChildren(POST, OTHER), DeleteRule.CASCADE, "active"));
        rules.put(new Property(OTHER, "active"), rule(Agreement.UNANIMOUS));
        assertThat(plans(DELETE, assign(ACTIVE), assign(TIER)))
                .containsExactly("read [KEYS, OLD_VALUES]", "read [KEYS, OLD_VALUES]", "unread []");
    }

    @Test
    void aListenerNeedsKeysAndForSeveralValuesWhatTheRowsHeld() {
        listeners.add(event -> {});
        assertThat(plans(assign(ACTIVE), assign(ACTIVE, TIER)))
                .containsExactly("unread [KEYS]", "read [KEYS, OLD_VALUES]");
    }

    @Test
    void aCacheNeedsKeysAndACallbackTheEntities() {
        store = new Store(Set.of(KEYS), true, 0, 5_000);
        assertThat(plans(DELETE)).containsExactly("unread [KEYS]");
        store = new Store(Set.of(KEYS, OLD_VALUES, Need.ENTITIES), true, 0, 5_000);
        assertThat(plans(DELETE)).containsExactly("read [KEYS, OLD_VALUES, ENTITIES]");
    }

    @Test
    void aTouchMustHearOfJustTheRowsThatWereDeleted() {
        touches.add(toChildren(OTHER, POST).reverse());
        assertThat(plans(DELETE)).containsExactly("unread [KEYS]");
    }

    @Test
    void aCountNeedsNoKeysButHasAFewRowsReadForTheirDeltas() {
        Route counted = toChildren(OTHER, POST).reverse();
        RollupChannel.Source source =
                new RollupChannel.Source(counted, null, Set.of(), new RollupChannel.Terms("", "", false));
        rollups.add(new RollupChannel(
                new Property(OTHER, "posts"), Aggregate.COUNT, false, List.of(source), null, true, Stamping.ALL));
        assertThat(plans(DELETE)).containsExactly("unread []");
        store = new Store(Set.of(), true, 0, paths.mostDeltaRows());
        assertThat(plans(DELETE)).containsExactly("read []");
    }

    @Test
    void aValueThatCatchesUpOnARestoreLocksTheDeletedRowsToo() {
        rules.put(ACTIVE, rule(Agreement.MIRROR));
        assertThat(plans(assign(ACTIVE), new Change.Restore(), DELETE))
                .containsExactly("read [KEYS, OLD_VALUES]", "read [KEYS, OLD_VALUES]", "unread []");
    }

    @Test
    void restoredRowsAreCheckedAgainstASourceThatRestricts() {
        edges.add(edge(toChildren(OTHER, POST), DeleteRule.RESTRICT));
        assertThat(plans(new Change.Restore(), DELETE)).containsExactly("unread [KEYS]", "unread []");
    }

    @Test
    void withManyLoadedEntitiesAllRowsAreRead() {
        store = new Store(Set.of(), true, paths.mostLoaded(), 5_000);
        assertThat(plans(DELETE)).containsExactly("unread []");
        store = new Store(Set.of(), true, paths.mostLoaded() + 1, 5_000);
        assertThat(plans(DELETE)).containsExactly("read []");
    }

    /** For each change to the posts of one author: whether they are read, and what must be known of them. */
    private List<String> plans(Change... changes) {
        List<Relationship> relationships = Stream.of(AUTHOR_TO_POSTS, toChildren(POST, OTHER), toChildren(OTHER, POST))
                .map(Route::relationship)
                .toList();
        SyncGraph graph = new SyncGraph(
                relationships,
                List.of(),
                edges,
                rules,
                rollups,
                touches,
                List.of(),
                new SharedStorage(Set.of(), Map.of(), Map.of(), Map.of(), Map.of(), Set.of()));
        Settings settings = new Settings(
                100, 100, 100, 300, false, false, UnseenWrites.WARN, SchemaCheckSettings.DEFAULT, null, paths);
        RollupBaselines baselines = new RollupBaselines();
        WritePlanner planner = new WritePlanner(
                new CascadeContext(
                        graph,
                        null,
                        settings,
                        new Agenda(graph, baselines, HeapBudget.ofThisJvm()),
                        new WrittenRows(null),
                        new ChangeCounts(graph, new Audience(false, listeners), null),
                        baselines),
                store);
        return Arrays.stream(changes)
                .map(change -> {
                    Channel channel = graph.channelsOf(POST).stream()
                            .filter(each -> each instanceof ValueChannel value
                                    ? change.properties().contains(value.property())
                                    : change instanceof Change.Restore
                                            ? each instanceof RestoreChannel
                                            : change.equals(DELETE) && each instanceof DeleteChannel)
                            .findFirst()
                            .orElseThrow();
                    Work work = new Work(channel, new Trail(AUTHOR_TO_POSTS, null));
                    (change.changesLiveness() ? work.deletedOrRestored : work.changed).add(AUTHOR_TO_POSTS, new Key(1));
                    return (planner.writesUnread(work, change) ? "unread " : "read ") + planner.needs(POST, change);
                })
                .toList();
    }

    private static Change assign(Property... properties) {
        return new Change.Assign(
                Arrays.stream(properties)
                        .map(property -> new Change.Effect(ChangeKind.UPDATED, property, new RowValue.Same(1)))
                        .toList(),
                Stamping.ALL);
    }

    private static Route toChildren(EntityType parent, EntityType child) {
        return new Relationship(child, parent, Relationship.Kind.OPTIONAL_KEY, child + "." + parent)
                .leftToRight()
                .reverse();
    }

    private static Edge edge(Route route, DeleteRule onDelete, String... properties) {
        return new Edge(
                route,
                onDelete,
                Arrays.stream(properties)
                        .collect(Collectors.toMap(
                                name -> new Property(route.to(), name), name -> new Property(route.from(), name))),
                false);
    }

    private static ValueRule rule(Agreement agreement) {
        return new ValueRule(agreement, false, null);
    }
}
