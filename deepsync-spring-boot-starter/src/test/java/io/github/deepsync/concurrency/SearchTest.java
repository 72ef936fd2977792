package io.github.deepsync.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.App;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Samples;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Uses;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.transaction.annotation.Isolation;

/**
 * For pairs of operations, pauses one before each of its statements and before its commit, runs the other until it ends or
 * waits, and compares the outcome with both serial orders. It tries a seeded sample, or all with {@code -Ddeepsync.search=all}.
 */
@Uses(model = Scenes.class, properties = "deepsync.unseen-writes=cascade")
class SearchTest extends Contended {
    private static final boolean ALL = "all".equals(System.getProperty("deepsync.search"));

    /** How many pairs of each scene the sample has. */
    private static final int SAMPLE = Integer.getInteger("deepsync.search.pairs", 1);

    /** A small sample has this many pairs in all, at each isolation level. */
    private static final int MOST = Samples.of(2, Integer.MAX_VALUE);

    /** An operation that takes longer counts as waiting. If it was only slow, that is one more interleaving. */
    private static final long PATIENCE_MILLIS = 40;

    private record Pair(Scenes.Scene scene, String paused, String other) {
        @Override
        public String toString() {
            return scene.name() + ": '" + paused + "' against '" + other + "'";
        }
    }

    private final Map<Pair, String> wrong = new LinkedHashMap<>();

    @OnEachDatabase({Server.H2, Server.POSTGRESQL, Server.MARIADB, Server.MYSQL, Server.GALERA})
    void everyInterleavingEndsAsASerialOrderWould() {
        try (App second = app.secondNode(getClass().getAnnotation(Uses.class).model())) {
            for (Isolation level : levels()) {
                Actor first = new Actor(app, level, 101);
                Actor other = new Actor(second, level, 102);
                int tried = pairs(level).stream()
                        .mapToInt(pair -> search(pair, level, first, other))
                        .sum();
                System.out.println(">> " + app.server + " at " + level + ": " + tried + " interleavings");
            }
        }

        assertThat(wrong).isEmpty();
    }

    /** {@code -Ddeepsync.search.scenes} takes a pattern for their names. */
    List<Scenes.Scene> scenes() {
        return Scenes.ALL.stream()
                .filter(scene -> scene.name().matches(System.getProperty("deepsync.search.scenes", ".*")))
                .toList();
    }

    private List<Pair> pairs(Isolation level) {
        List<Pair> pairs = new ArrayList<>();
        Random random = new Random(level.value());
        for (Scenes.Scene scene : scenes()) {
            List<String> names = scene.operations().keySet().stream().sorted().toList();
            List<Pair> all = new ArrayList<>();
            names.forEach(paused -> names.forEach(other -> all.add(new Pair(scene, paused, other))));
            // Adding one link twice breaks the join table's primary key, with or without DeepSync.
            all.removeIf(pair -> pair.paused.equals(pair.other) && pair.paused.startsWith("link"));
            Collections.shuffle(all, random);
            pairs.addAll(ALL ? all : all.subList(0, SAMPLE));
        }
        Collections.shuffle(pairs, random);
        return ALL ? pairs : pairs.subList(0, Math.min(pairs.size(), MOST));
    }

    private int search(Pair pair, Isolation level, Actor first, Actor second) {
        Supplier<String> a = () -> first.perform(pair.scene.operations().get(pair.paused));
        Supplier<String> b = () -> second.perform(pair.scene.operations().get(pair.other));
        fill(pair.scene);
        String forwards = outcome(pair.scene, a.get(), b.get());
        fill(pair.scene);
        String early = b.get();
        List<String> serial = List.of(forwards, outcome(pair.scene, a.get(), early));
        for (int pause = 1; ; pause++) {
            fill(pair.scene);
            String found = race(pair, pause, first, b);
            if (found == null) {
                return pause - 1;
            }
            if (!serial.contains(found)) {
                wrong.putIfAbsent(pair, level + ", pause " + pause + ": " + found + " is none of " + serial);
            }
        }
    }

    /** Returns null if the first operation has no such pause. */
    private String race(Pair pair, int pause, Actor first, Supplier<String> second) {
        AtomicInteger steps = new AtomicInteger();
        List<CompletableFuture<String>> other = new ArrayList<>();
        int retriesBefore = first.retries.get();
        Runnable step = () -> {
            // Nothing has happened before the first statement.
            if (first.retries.get() == retriesBefore && steps.getAndIncrement() == pause) {
                other.add(CompletableFuture.supplyAsync(second, work -> new Thread(work).start()));
                other.get(0)
                        .copy()
                        .completeOnTimeout(null, PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
                        .join();
            }
        };
        AtomicReference<String> result = new AtomicReference<>();
        first.watching(
                sql -> step.run(),
                () -> result.set(
                        first.perform(pair.scene.operations().get(pair.paused).andThen(actor -> {
                            actor.flush();
                            step.run();
                        }))));
        return other.isEmpty()
                ? null
                : outcome(pair.scene, result.get(), other.get(0).join());
    }

    void fill(Scenes.Scene scene) {
        tx(() -> {
            Stream.of("reader_liked", "seat").forEach(links -> jdbc.update("delete from " + links));
            Stream.of("folder", "page", "bin", "aisle")
                    .forEach(tree -> jdbc.update("update " + tree + " set parent_id = null"));
            for (int i = scene.tables().size() - 1; i >= 0; i--) {
                jdbc.update("delete from " + scene.tables().get(i).split(" ", 2)[0]);
            }
            scene.tables().stream()
                    .filter(rows -> rows.contains("values"))
                    .forEach(rows -> jdbc.update("insert into " + rows));
        });
    }

    private String outcome(Scenes.Scene scene, String first, String second) {
        return first + ", " + second + ", "
                + scene.state().stream()
                        .map(query -> jdbc.queryForList("select " + query + " order by 1").stream()
                                .map(Map::values)
                                .toList())
                        .toList();
    }
}
