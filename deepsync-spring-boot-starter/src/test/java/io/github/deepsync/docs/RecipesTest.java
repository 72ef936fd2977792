package io.github.deepsync.docs;

import static io.github.deepsync.Aggregate.COUNT;
import static io.github.deepsync.Aggregate.SUM;
import static io.github.deepsync.support.Identified.with;
import static jakarta.persistence.FetchType.LAZY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.Computed;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OptimisticLockException;
import jakarta.persistence.Table;
import jakarta.persistence.UniqueConstraint;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.TransientDataAccessException;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** The page of recipes. */
class RecipesTest extends Contract {

    @Entity(name = "Folder")
    static class Folder extends Identified {
        @Deleted
        Instant deletedAt;

        @OneToMany(mappedBy = "folder", cascade = CascadeType.ALL)
        List<Note> notes = new ArrayList<>();
    }

    @Entity(name = "Note")
    static class Note extends Identified {
        String title;

        @Deleted
        Instant deletedAt;

        @DeletedByCascade
        boolean deletedByCascade;

        @ManyToOne(fetch = LAZY)
        Folder folder;
    }

    interface Folders extends JpaRepository<Folder, Integer>, SoftDeleteRepository<Folder, Integer> {}

    @Entity(name = "Memo")
    static class Memo extends Identified {
        @Version
        int version;

        @Deleted
        Instant deletedAt;
    }

    record TrashEntry(int folderId, Instant deletedAt, List<String> notes) {}

    @Entity(name = "Tag")
    @Table(uniqueConstraints = @UniqueConstraint(columnNames = {"name", "deleted"}))
    static class Tag extends Identified {
        String name;

        @Deleted
        long deleted;
    }

    interface Tags extends JpaRepository<Tag, Integer> {}

    @Entity(name = "Article")
    static class Article extends Identified {
        @Version
        int version;

        @Rollup(function = COUNT, of = "fans", touch = false)
        int likeCount;

        @ManyToMany(mappedBy = "likes")
        Set<Reader> fans = new HashSet<>();
    }

    @Entity(name = "Reader")
    static class Reader extends Identified {
        @ManyToMany
        Set<Article> likes = new HashSet<>();
    }

    @Entity(name = "PurchaseOrder")
    static class PurchaseOrder extends Identified {
        BigDecimal shipping;

        @Rollup(function = SUM, of = "lines", expression = "price * quantity", plus = "shipping")
        BigDecimal total;

        @OneToMany(mappedBy = "order", cascade = CascadeType.ALL, orphanRemoval = true)
        List<OrderLine> lines = new ArrayList<>();
    }

    @Entity(name = "OrderLine")
    static class OrderLine extends Identified {
        BigDecimal price;
        int quantity;

        @ManyToOne(fetch = LAZY)
        PurchaseOrder order;
    }

    enum Progress {
        OPEN,
        PARTLY,
        DONE
    }

    @Entity(name = "Shipment")
    static class Shipment extends Identified {
        @Rollup(function = COUNT, of = "parcels", where = "shipped = true")
        int sent;

        @Rollup(function = COUNT, of = "parcels", where = "shipped = false")
        int waiting;

        @Computed("case when sent = 0 then OPEN when waiting = 0 then DONE else PARTLY end")
        Progress progress;

        @OneToMany(mappedBy = "shipment")
        List<Parcel> parcels;
    }

    @Entity(name = "Parcel")
    static class Parcel extends Identified {
        boolean shipped;

        @ManyToOne
        Shipment shipment;
    }

    @Configuration
    @EnableJpaRepositories(
            considerNestedRepositories = true,
            includeFilters =
                    @ComponentScan.Filter(
                            type = FilterType.ASSIGNABLE_TYPE,
                            classes = {Folders.class, Tags.class}))
    static class Repositories {}

    private Folders folders;

    @BeforeEach
    void fill() {
        folders = app.bean(Folders.class);
        Folder folder = with(new Folder(), 1);
        for (String title : List.of("plan", "draft")) {
            folder.notes.add(with(new Note(), folder.notes.size() + 1, note -> {
                note.title = title;
                note.folder = folder;
            }));
        }
        save(folder);
    }

    Page<TrashEntry> trash(Pageable page) {
        return deepSync.withDeleted(() -> folders.findDeleted(page)
                .map(folder -> new TrashEntry(
                        folder.id,
                        folder.deletedAt,
                        folder.notes.stream()
                                .filter(note -> note.deletedByCascade)
                                .map(note -> note.title)
                                .toList())));
    }

    <T> T retrying(Supplier<T> work) throws InterruptedException {
        for (int attempt = 1; ; attempt++) {
            try {
                return transactions.execute(status -> work.get());
            } catch (TransientDataAccessException conflict) {
                if (attempt == 5) {
                    throw conflict;
                }
                Thread.sleep(ThreadLocalRandom.current().nextInt(50 * attempt));
            }
        }
    }

    @OnEachDatabase
    void theTrashPageShowsWhatWentWithEachRow() {
        remove(Note.class, 2);
        folders.deleteById(1);

        assertThat(trash(PageRequest.of(0, 20)))
                .singleElement()
                .extracting(TrashEntry::notes)
                .isEqualTo(List.of("plan"));
        tx(() -> assertThat(folders.findDeleted(Pageable.unpaged()).getContent().get(0).notes)
                .as("outside withDeleted")
                .isEmpty());
        folders.restoreById(1);
        assertThat(ids("note where deleted_at is null")).containsExactly(1);
    }

    @OnEachDatabase
    void savingACopyFromTheTrashAfterARestoreDeletesTheRowAgain() {
        folders.deleteById(1);
        Folder copy = folders.findDeleted(Pageable.unpaged()).getContent().get(0);
        folders.restoreById(1);

        folders.save(copy);

        assertThat(count("folder where deleted_at is null") + count("note where deleted_at is null"))
                .isZero();
    }

    @OnEachDatabase
    void withAVersionThatCopyIsStale() {
        save(with(new Memo(), 1));
        remove(Memo.class, 1);
        Memo copy = deepSync.withDeleted(() -> find(Memo.class, 1));
        deepSync.restore(Memo.class, 1);

        failure(OptimisticLockException.class, () -> tx(() -> em.merge(copy)));

        assertThat(ids("memo where deleted_at is null")).containsExactly(1);
    }

    @OnEachDatabase
    void aNameIsUsedAgainAndAgain() {
        Tags tags = app.bean(Tags.class);
        save(java(1));

        List.of(1, 2)
                .forEach(oldId -> tx(() -> {
                    Tag newTagWithTheSameName = java(oldId + 1);
                    tags.deleteById(oldId);
                    tags.flush();
                    tags.save(newTagWithTheSameName);
                }));

        assertThat(ids("tag where deleted = 0")).containsExactly(3);
        assertThatThrownBy(() -> tags.save(java(4))).isInstanceOf(DataIntegrityViolationException.class);
        assertThatThrownBy(() -> deepSync.restore(Tag.class, 1)).isInstanceOf(DataIntegrityViolationException.class);
        assertThat(deepSync.checkSchema()).noneMatch(finding -> finding.table().equals("tag"));
    }

    @OnEachDatabase
    void aLikeIsCountedAndIsNoEditOfTheArticle() {
        save(with(new Article(), 1), with(new Reader(), 1));

        edit(Reader.class, 1, reader -> {
            Article article = find(Article.class, 1);
            reader.likes.add(article);
        });

        assertThat(ids("article where like_count = 1 and version = 0")).containsExactly(1);
    }

    @OnEachDatabase
    void anOrderHasItsTotalAfterTheFlush() {
        PurchaseOrder order = with(new PurchaseOrder(), 1, each -> each.shipping = new BigDecimal("4.50"));
        order.lines.add(with(new OrderLine(), 1, line -> {
            line.price = new BigDecimal("2.25");
            line.quantity = 4;
            line.order = order;
        }));

        tx(() -> {
            em.persist(order);
            em.flush();
            assertThat(order.total).isEqualByComparingTo("13.50");
        });
    }

    @OnEachDatabase
    void aStatusFollowsTheCounts() {
        Shipment shipment = with(new Shipment(), 1);
        save(
                shipment,
                with(new Parcel(), 1, parcel -> parcel.shipment = shipment),
                with(new Parcel(), 2, parcel -> parcel.shipment = shipment));
        edit(Parcel.class, 1, parcel -> parcel.shipped = true);

        tx(() -> assertThat(find(Shipment.class, 1).progress).isEqualTo(Progress.PARTLY));
    }

    /** InnoDB's gap locks may have the second reader wait from the start, so that there is no deadlock. */
    @OnEachDatabase(Server.POSTGRESQL)
    void theLoserOfADeadlockTriesAgain() throws Exception {
        save(with(new Article(), 1), with(new Article(), 2), with(new Reader(), 1), with(new Reader(), 2));
        CountDownLatch bothHoldOne = new CountDownLatch(2);
        AtomicInteger attempts = new AtomicInteger();
        List<Callable<Integer>> readers = Stream.of(1, 2)
                .<Callable<Integer>>map(id -> () -> retrying(() -> {
                    Reader reader = find(Reader.class, id);
                    reader.likes.add(find(Article.class, id));
                    folders.flush();
                    int attempt = attempts.incrementAndGet();
                    bothHoldOne.countDown();
                    assertThatCode(() -> assertThat(bothHoldOne.await(20, TimeUnit.SECONDS))
                                    .isTrue())
                            .doesNotThrowAnyException();
                    reader.likes.add(find(Article.class, 3 - id));
                    return attempt;
                }))
                .toList();

        ExecutorService threads = Executors.newFixedThreadPool(2);
        try {
            for (Future<Integer> reader : threads.invokeAll(readers)) {
                reader.get();
            }
        } finally {
            threads.shutdown();
        }

        assertThat(attempts).hasValueGreaterThan(2);
        assertThat(column(Integer.class, "like_count", "article")).containsExactly(2, 2);
    }

    private static Tag java(int id) {
        return with(new Tag(), id, tag -> tag.name = "java");
    }
}
