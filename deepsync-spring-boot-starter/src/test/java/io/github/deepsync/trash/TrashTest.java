package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.SourceDeletedException;
import io.github.deepsync.SyncReport;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import io.github.deepsync.trash.Forum.Document;
import io.github.deepsync.trash.Forum.Documents;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.From;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.data.jpa.repository.JpaSpecificationExecutor;
import org.springframework.util.ReflectionUtils;

/** Documents 1 and 4 are tops. 2 is under 1, 3 is under 2, and 5 is under 4. */
@Uses(model = Forum.class, properties = "deepsync.batch-size=3")
class TrashTest extends Contract {
    private Documents documents;

    @BeforeEach
    void fill() {
        documents = app.bean(Documents.class);
        jdbc.update(
                "insert into document (id, name, parent_id, deleted_by_cascade) values (1, 'b', null, false), (2, 'c', 1, false), (3, 'd', 2, false), (4, 'a', null, false), (5, 'e', 4, false)");
    }

    @OnEachDatabase
    void theTrashListsTheTopsPagedAndSorted() {
        documents.deleteAllById(List.of(1, 4));

        org.springframework.data.domain.Page<Document> page =
                documents.findDeleted(PageRequest.of(0, 1, Sort.by("name")));

        assertThat(page.getContent()).extracting(document -> document.id).containsExactly(4);
        assertThat(page.getTotalElements()).isEqualTo(2);
    }

    @OnEachDatabase
    void aLiveRowIsRefusedUnderADeletedParentHoweverItGetsThere() {
        documents.deleteById(1);
        List<Runnable> ways = List.of(
                () -> documents.restoreById(2),
                () -> deepSync.withDeleted(() -> find(Document.class, 2).deletedAt = null),
                () -> edit(Document.class, 5, document -> document.parent = em.getReference(Document.class, 1)),
                () -> tx(() -> em.persist(
                        with(new Document(), 6, document -> document.parent = em.getReference(Document.class, 1)))));

        ways.forEach(way -> assertThat(failure(SourceDeletedException.class, way))
                .hasMessageContaining("Restore Document [1] first"));

        assertThat(ids("document where deleted_at is null")).containsExactly(4, 5);
        deepSync.restoreAll(Document.class, List.of(2, 1));
        assertThat(count("document where deleted_at is null")).isEqualTo(5);
    }

    @OnEachDatabase
    void soIsOneWhoseParentWasDeletedAMomentAgo() {
        failure(
                SourceDeletedException.class,
                () -> edit(Document.class, 4, parent -> {
                    meanwhile(() -> documents.deleteById(4));
                    em.persist(with(new Document(), 6, document -> document.parent = parent));
                }));
    }

    @OnEachDatabase
    void aRowThatIsAddedAsItsParentIsRemovedGoesWithIt() {
        edit(Document.class, 4, parent -> {
            em.persist(with(new Document(), 6, document -> document.parent = parent));
            em.remove(parent);
        });

        assertThat(ids("document where deleted_by_cascade")).containsExactly(5, 6);
    }

    @OnEachDatabase
    void oldRowsArePurgedAlsoWhereOneRootLiesUnderAnother() {
        Stream.of(2, 1).forEach(documents::deleteById);
        age();
        documents.deleteById(5);

        assertThat(deepSync.purgeDeletedBefore(Document.class, Instant.now().minus(Duration.ofDays(30)))
                        .count(Document.class))
                .isEqualTo(3);
        assertThat(ids("document")).containsExactly(4, 5);
    }

    @OnEachDatabase
    void aRootWithALiveOrANewerRowBelowIsSkippedAndReported() {
        documents.deleteAllById(List.of(1, 4));
        jdbc.update("insert into document (id, deleted_by_cascade, deleted_at) values (6, false, current_timestamp)");
        age();
        jdbc.update("update document set deleted_at = null where id = 3");
        jdbc.update("update document set deleted_at = current_timestamp where id = 5");

        SyncReport report =
                deepSync.purgeDeletedBefore(Document.class, Instant.now().minus(Duration.ofDays(30)));

        assertThat(ids("document")).containsExactly(1, 2, 3, 4, 5);
        assertThat(report).hasToString("Trash of Document: 1 purged [6], 3 held back [1, 2, 4]");
    }

    @OnEachDatabase
    void aDeleteBySpecificationIsSoftToo() {
        // Its kinds of specification differ between the generations of Spring Data.
        Arrays.stream(JpaSpecificationExecutor.class.getMethods())
                .filter(method -> method.getName().equals("delete"))
                .forEach(method -> {
                    Class<?> kind = method.getParameterTypes()[0];
                    Object named = java.lang.reflect.Proxy.newProxyInstance(
                            kind.getClassLoader(), new Class<?>[] {kind}, (proxy, call, arguments) -> ((CriteriaBuilder)
                                            arguments[arguments.length - 1])
                                    .equal(((From<?, ?>) arguments[0]).get("name"), "c"));

                    assertThat(ReflectionUtils.invokeMethod(method, documents, named))
                            .isEqualTo(1L);
                    assertThat(ids("document where deleted_at is not null")).containsExactly(2, 3);
                    documents.restoreById(2);
                });
    }

    private void age() {
        jdbc.update("update document set deleted_at = '2020-01-01 00:00:00' where deleted_at is not null");
    }
}
