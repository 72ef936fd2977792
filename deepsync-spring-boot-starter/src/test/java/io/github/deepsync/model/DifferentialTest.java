package io.github.deepsync.model;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeepSync;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncListener;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.Samples;
import io.github.deepsync.support.Server;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The same history, with DeepSync on and off, has the same outcome in all that no annotation governs. */
class DifferentialTest {

    @Entity(name = "Shop")
    static class Shop extends Identified {
        @Version
        int version;

        String name;

        @Syncable
        boolean open;

        @SyncTo
        @OneToMany(mappedBy = "shop", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Shelf> shelves = new ArrayList<>();

        @ElementCollection
        Set<String> labels = new HashSet<>();

        @ManyToMany
        Set<Memo> memos = new HashSet<>();
    }

    @Entity(name = "Shelf")
    static class Shelf extends Identified {
        String name;

        @Syncable
        boolean open;

        @ManyToOne
        Shop shop;

        @OneToMany(mappedBy = "shelf", cascade = CascadeType.REMOVE)
        @OnDelete(action = OnDeleteAction.CASCADE)
        List<Book> books = new ArrayList<>();

        @Rollup(function = Aggregate.COUNT, of = "books")
        int size;

        @PreUpdate
        void observe() {}
    }

    @Entity(name = "Book")
    static class Book extends Identified {
        @Version
        int version;

        String name;

        @ManyToOne
        Shelf shelf;
    }

    @Entity(name = "Memo")
    static class Memo extends Identified {
        @Version
        int version;

        String name;
    }

    @Configuration
    static class Listening {
        @Bean
        SyncListener listener() {
            return event -> {};
        }
    }

    private static final List<String> UNGOVERNED = List.of(
            "select id, version, name, open from shop order by 1",
            "select id, name, shop_id from shelf order by 1",
            "select id, version, name, shelf_id from book order by 1",
            "select id, version, name from memo order by 1",
            "select * from shop_labels order by 1, 2",
            "select * from shop_memos order by 1, 2");

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "GALERA")
    void ordinaryCodeDoesWhatItDoesWithoutDeepSync(Server server) {
        assumeTrue(server.isAvailable());
        try (App on = App.start(server, DifferentialTest.class);
                App off = App.start(server, DifferentialTest.class, "deepsync.enabled=false")) {
            for (int seed = 0; seed < Samples.of(3, 25); seed++) {
                assertThat(new Application(on, seed).run())
                        .as("seed " + seed)
                        .containsExactlyElementsOf(new Application(off, seed).run());
                assertThat(on.bean(DeepSync.class).verify().isClean())
                        .as("seed " + seed)
                        .isTrue();
            }
        }
    }

    /** Does random things, mistakes among them, and notes what it sees. */
    private static final class Application extends Contract {
        private final Random random;
        private final List<Object> seen = new ArrayList<>();
        private int nextId = 1;

        Application(App app, int seed) {
            connect(app);
            app.emptyTables();
            random = new Random(seed);
        }

        List<Object> run() {
            tx(() -> IntStream.range(0, 3).forEach(unused -> addShop()));
            for (int i = 0; i < 12; i++) {
                List<Runnable> steps =
                        Stream.generate(this::pick).limit(1 + random.nextInt(4)).toList();
                int before = seen.size();
                if (catchThrowable(() -> tx(() -> steps.forEach(Runnable::run))) != null) {
                    // A mistake may come to light at an earlier flush.
                    seen.subList(before, seen.size()).clear();
                    seen.add("failed");
                }
                UNGOVERNED.forEach(query -> seen.add(jdbc.queryForList(query).toString()));
            }
            return seen;
        }

        private Runnable pick() {
            int id = 1 + random.nextInt(3);
            int other = 1 + random.nextInt(3);
            int fresh = 100 + random.nextInt(1_000_000);
            String text = "t" + random.nextInt(9);
            return switch (random.nextInt(13)) {
                case 0 -> () -> on(Shop.class, id, shop -> shop.open = !shop.open);
                case 1 -> () -> on(Shop.class, id, shop -> shop.labels.add(text));
                case 2 -> () -> on(Shop.class, id, shop -> on(Memo.class, other, shop.memos::add));
                case 3 -> () -> on(Shop.class, id, shop -> shop.shelves.removeIf(shelf -> shelf.id % 3 == other - 1));
                case 4 ->
                    () -> on(
                            Shelf.class,
                            id,
                            shelf -> em.persist(with(new Book(), fresh, book -> {
                                book.shelf = shelf;
                                shelf.books.add(book);
                            })));
                case 5 ->
                    () -> on(Shelf.class, id, shelf -> {
                        for (Book book : shelf.books) {
                            em.remove(book);
                            seen.add(rows("Memo"));
                        }
                        seen.add(shelf.books.size());
                    });
                case 6 ->
                    () -> on(
                            Shelf.class,
                            id,
                            shelf -> em.merge(with(new Shelf(), id, form -> {
                                form.shop = shelf.shop;
                                form.name = text;
                            })));
                case 7 -> () -> on(Book.class, id, book -> on(Shelf.class, other, shelf -> book.shelf = shelf));
                case 8 ->
                    () -> on(Memo.class, id, memo -> {
                        memo.name = text;
                        seen.add(rows("Memo"));
                    });
                case 9 -> () -> on(List.of(Shop.class, Memo.class, Book.class).get(other - 1), id, em::remove);
                case 10 ->
                    () -> {
                        em.flush();
                        on(Book.class, id, book -> {
                            book.name = text;
                            seen.add(rows("Shelf"));
                            em.detach(book);
                        });
                        em.clear();
                    };
                case 11 -> em::flush;
                default ->
                    () -> on(
                            Shop.class,
                            id,
                            shop -> shop.shelves.add(with(new Shelf(), fresh, shelf -> shelf.shop = shop)));
            };
        }

        private void addShop() {
            int id = nextId++;
            Shop shop = with(new Shop(), id);
            shop.shelves.add(with(new Shelf(), id, shelf -> shelf.shop = shop));
            Stream.of(
                            shop,
                            with(new Memo(), id),
                            with(new Book(), id, book -> book.shelf = shop.shelves.get(0)),
                            with(new Book(), 10 + id, book -> book.shelf = shop.shelves.get(0)))
                    .forEach(em::persist);
        }

        private <T> void on(Class<T> type, int id, Consumer<? super T> action) {
            Optional.ofNullable(find(type, id)).ifPresent(action);
        }

        private long rows(String entity) {
            return em.createQuery("select count(*) from " + entity, Long.class).getSingleResult();
        }
    }
}
