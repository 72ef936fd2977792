package io.github.deepsync.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.DriftReport;
import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.SyncReport;
import io.github.deepsync.contract.Blog.Author;
import io.github.deepsync.contract.Blog.Post;
import io.github.deepsync.contract.Blog.Site;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.transaction.TransactionDefinition;

@Uses(model = Blog.class, properties = "deepsync.batch-size=1")
class OperationsTest extends Contract {
    @BeforeEach
    void fill() {
        save(Blog.rows());
    }

    @OnEachDatabase
    void aPreviewReportsTheCascadeAndChangesNothing() {
        SyncReport report = deepSync.preview(() -> find(Site.class, 1).active = false);
        assertThat(report.toString().lines())
                .containsExactly(
                        "Site -> Author via Site.authors: 1 updated (active = false) [2], 1 held back [1]",
                        "Author -> Post via Author.posts: 2 updated (active = false) [21, 22]",
                        "Post -> Remark via Remark.post: 1 updated (active = false) [2]");
        assertThat(ids("site where active")).containsExactly(1, 2);
        assertThat(ids("post where not active")).isEmpty();
    }

    @OnEachDatabase
    void aPreviewCountsARowOnceOverSeveralFlushes() {
        SyncReport report = deepSync.preview(() -> {
            find(Author.class, 2).active = false;
            deepSync.delete(Author.class, 2);
        });
        assertThat(report.count(Post.class)).isEqualTo(2);
    }

    @OnEachDatabase
    void aPreviewRefusesToRunInsideATransaction() {
        tx(() -> assertThat(failure(InvalidSyncRequestException.class, () -> deepSync.preview(() -> {})))
                .hasMessageContaining("already active"));
    }

    @OnEachDatabase
    void workUnderPreviewCannotCommitATransactionOfItsOwn() {
        transactions.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
        assertThat(failure(
                        InvalidSyncRequestException.class,
                        () -> deepSync.preview(() -> edit(Site.class, 1, site -> site.active = false))))
                .hasMessageContaining("REQUIRES_NEW");
        assertThat(ids("site where active")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void verifyCountsWhatBulkJpqlLeftAndSyncCarriesItThrough() {
        tx(() -> em.createQuery("update Author set active = false").executeUpdate());
        DriftReport before = deepSync.verify();
        assertThat(before.isClean()).isTrue();
        assertThat(before.differences(Post.class)).isEqualTo(4);
        assertThat(before.toString())
                .contains("Author -> Post via Author.posts (active): 4 differ from their sources [11, 12, 21, 22]");

        assertThat(deepSync.repair().count(Object.class)).isZero();
        assertThat(deepSync.sync(Author.class, List.of(2, 99)).count(Post.class))
                .isEqualTo(2);
        assertThat(deepSync.syncAll(Author.class).count(Post.class)).isEqualTo(2);
        assertThat(ids("remark where active")).isEmpty();
        assertThat(deepSync.verify().differences(Post.class)).isZero();
    }

    @OnEachDatabase
    void syncCarriesABulkSoftDeleteThrough() {
        jdbc.update("update author set deleted_at = '2001-02-03 04:05:06' where id = 2");
        assertThat(deepSync.verify().differences(Post.class)).isEqualTo(2);
        deepSync.syncAll(Author.class);
        assertThat(ids("post where deleted_by_cascade and deleted_at = (select deleted_at from author where id = 2)"))
                .containsExactly(21, 22);
    }

    @OnEachDatabase
    void verifyOnlyReads() {
        jdbc.update("update author set active = false");
        assertThat(app.statementsOf(deepSync::verify))
                .isNotEmpty()
                .allMatch(sql -> sql.startsWith("select"))
                .noneMatch(sql -> sql.matches(".* (for|lock in) .*"));
    }

    @OnEachDatabase
    void withoutSyncCoversExactlyTheChangesMadeInsideIt() {
        tx(() -> {
            find(Post.class, 11).active = false;
            deepSync.withoutSync(() -> {
                deepSync.withoutSync(() -> find(Site.class, 1).active = false);
                find(Author.class, 2).active = false;
            });
            find(Author.class, 1).active = false;
        });
        assertThat(ids("post where active")).containsExactly(21, 22);
        assertThat(ids("remark where active")).containsExactly(2);
    }

    @OnEachDatabase
    void withoutSyncSurvivesAnException() {
        tx(() -> {
            assertThatThrownBy(() -> deepSync.withoutSync(() -> {
                        find(Author.class, 2).active = false;
                        throw new IllegalStateException("Import failed");
                    }))
                    .hasMessage("Import failed");
            find(Author.class, 1).active = false;
        });
        assertThat(ids("post where active")).containsExactly(21, 22);
    }

    @OnEachDatabase
    void withoutSyncHoldsForItsThreadAlone() {
        deepSync.withoutSync(() -> {
            meanwhile(() -> find(Author.class, 1).active = false);
            edit(Author.class, 2, author -> author.active = false);
        });
        assertThat(ids("author where active")).isEmpty();
        assertThat(ids("post where active")).containsExactly(21, 22);
    }

    @OnEachDatabase
    void aDeleteUnderWithoutSyncStopsAtItsRow() {
        deepSync.withoutSync(() -> deepSync.delete(Author.class, 2));
        assertThat(ids("author where deleted_at is not null")).containsExactly(2);
        assertThat(ids("post where deleted_at is not null")).isEmpty();
    }
}
