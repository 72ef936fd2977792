package io.github.deepsync.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.RowNotFoundException;
import io.github.deepsync.SyncReport;
import io.github.deepsync.contract.Blog.Author;
import io.github.deepsync.contract.Blog.Post;
import io.github.deepsync.contract.Blog.Site;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

@Uses(model = Blog.class)
class SoftDeleteTest extends Contract {

    private static final Instant LONG_AGO = Instant.parse("2001-02-03T04:05:06Z");

    @BeforeEach
    void fill() {
        save(Blog.rows());
    }

    @OnEachDatabase
    void aTargetGoesWithItsLastLiveSource() {
        edit(Author.class, 2, author -> author.deletedAt = LONG_AGO);

        assertThat(deleted("post")).containsExactly(21, 22);
        assertThat(deleted("tag")).containsExactly(2);
        assertThat(ids("post where deleted_by_cascade")).containsExactly(21, 22);
        assertThat(ids("author where deleted_by_cascade")).isEmpty();
        assertThat(count("post_tags")).isEqualTo(3);
        assertThat(ids("post where author_id = 2")).containsExactly(21, 22);
    }

    @OnEachDatabase
    void everyRowGetsTheTimeOfItsOwnRoot() {
        Instant later = LONG_AGO.plusSeconds(60);
        tx(() -> {
            find(Author.class, 1).deletedAt = LONG_AGO;
            find(Author.class, 2).deletedAt = later;
        });

        assertThat(find(Post.class, 11).deletedAt).isEqualTo(LONG_AGO);
        assertThat(find(Post.class, 21).deletedAt).isEqualTo(later);
        assertThat(find(Blog.Tag.class, 1).deletedAt).isEqualTo(later);
    }

    @OnEachDatabase
    void underAlwaysOneSourceIsEnough() {
        deepSync.delete(Post.class, 21);

        assertThat(deleted("remark")).containsExactly(2);
    }

    @OnEachDatabase
    void unlinkingDeletesNothing() {
        edit(Post.class, 21, post -> post.tags.clear());
        edit(Post.class, 22, post -> post.author = null);

        assertThat(deleted("tag")).isEmpty();
        assertThat(deleted("post")).isEmpty();
    }

    @OnEachDatabase
    void theReportCountsAllButTheRoot() {
        SyncReport report = deepSync.delete(Site.class, 1);

        assertThat(Stream.of(Site.class, Author.class, Post.class, Blog.Tag.class, Deletable.class)
                        .map(report::count))
                .containsExactly(0L, 1L, 2L, 1L, 5L);
        assertThat(report.toString())
                .contains("Site -> Author via Site.authors: 1 soft deleted [2], 1 held back [1]")
                .contains("Author -> Post via Author.posts: 2 soft deleted [21, 22]");
    }

    @OnEachDatabase
    void aRestoreBringsBackOnlyWhatTheCascadeDeleted() {
        edit(Post.class, 22, post -> post.deletedAt = LONG_AGO);
        edit(Author.class, 2, author -> author.deletedAt = LONG_AGO);

        SyncReport report = deepSync.restore(Author.class, 2);

        assertThat(deleted("post")).containsExactly(22);
        assertThat(deleted("tag")).isEmpty();
        assertThat(deleted("remark")).isEmpty();
        assertThat(report.count(Post.class)).isEqualTo(1);
        assertThat(ids("post where deleted_by_cascade")).isEmpty();
    }

    @OnEachDatabase
    void clearingTheMarkerRestoresAndEveryLinkSurvives() {
        deepSync.delete(Site.class, 1);
        assertThat(deleted("author")).containsExactly(2);

        edit(Site.class, 1, site -> site.deletedAt = null);

        assertThat(deleted("author")).isEmpty();
        assertThat(deleted("post")).isEmpty();
        assertThat(count("author_sites")).isEqualTo(3);
    }

    @OnEachDatabase
    void aRowThatWouldBeDeletedAgainStaysDeleted() {
        deepSync.delete(Author.class, 2);
        deepSync.delete(Author.class, 1);

        deepSync.restore(Author.class, 2);
        assertThat(deleted("remark")).containsExactly(1, 2);
        assertThat(deleted("tag")).isEmpty();

        deepSync.restore(Author.class, 1);
        assertThat(deleted("remark")).isEmpty();
    }

    @OnEachDatabase
    void deletingADeletedRowDirectlyKeepsItDeleted() {
        deepSync.delete(Author.class, 2);
        deepSync.delete(Post.class, 21);
        edit(Post.class, 22, post -> post.deletedAt = LONG_AGO);

        deepSync.restore(Author.class, 2);

        assertThat(deleted("post")).containsExactly(21, 22);
    }

    @OnEachDatabase
    void aNewTimeForADeletedRowCascadesOnlyIfTheRowWasRestoredMeanwhile() {
        deepSync.delete(Author.class, 2);
        deepSync.restore(Post.class, 21);
        edit(Author.class, 2, author -> author.deletedAt = Instant.now());
        assertThat(ids("post where deleted_at is not null")).containsExactly(22);

        edit(Author.class, 2, stale -> {
            meanwhile(() -> deepSync.restore(Author.class, 2));
            stale.deletedAt = Instant.now();
        });

        assertThat(ids("post where deleted_at is not null")).containsExactly(21, 22);
    }

    @OnEachDatabase
    void syncClearsTheFlagOfARowThatSqlRestored() {
        deepSync.delete(Author.class, 2);
        jdbc.update("update post set deleted_at = null where id = 21");

        deepSync.sync(Post.class, List.of(21, 22));

        assertThat(ids("post where deleted_by_cascade")).containsExactly(22);
    }

    @OnEachDatabase
    void restoringARowDirectlyClearsItsFlag() {
        deepSync.delete(Author.class, 2);

        edit(Post.class, 21, post -> post.deletedAt = null);

        assertThat(ids("post where deleted_by_cascade")).containsExactly(22);
        assertThat(deleted("tag")).isEmpty();
    }

    @OnEachDatabase
    void unanimousValuesComeBackAsTheyWere() {
        edit(Post.class, 21, post -> post.active = false);

        deepSync.delete(Author.class, 2);
        deepSync.restore(Author.class, 2);

        assertThat(ids("post where not active")).containsExactly(21);
    }

    @OnEachDatabase
    void repeatingADeleteOrARestoreIsHarmless() {
        deepSync.delete(Author.class, 2);
        Instant first = find(Author.class, 2).deletedAt;
        assertThat(deepSync.delete(Author.class, 2).count(Object.class)).isZero();
        assertThat(find(Author.class, 2).deletedAt).isEqualTo(first);

        deepSync.restore(Author.class, 2);
        assertThat(deepSync.restore(Author.class, 2).count(Object.class)).isZero();
        assertThat(deleted("post")).isEmpty();
    }

    @OnEachDatabase
    void aBadArgumentIsExplainedAndLeavesTheTransactionUsable() {
        tx(() -> {
            find(Author.class, 1).name = "Kept";
            assertThat(failure(RowNotFoundException.class, () -> deepSync.restore(Author.class, 99)))
                    .hasMessageContaining("no Author [99]");
            assertThat(failure(InvalidSyncRequestException.class, () -> deepSync.delete(Author.class, "1")))
                    .hasMessageContainingAll("Integer", "String");
            assertThat(failure(InvalidSyncRequestException.class, () -> deepSync.delete(Author.class, null)))
                    .hasMessageContaining("null");
            assertThat(failure(InvalidSyncRequestException.class, () -> deepSync.purge(String.class, 1)))
                    .hasMessageContaining("not an entity");
        });

        assertThat(ids("author where name = 'Kept'")).containsExactly(1);
    }

    @OnEachDatabase
    void aReadOnlyTransactionIsRefused() {
        transactions.setReadOnly(true);

        assertThat(failure(InvalidSyncRequestException.class, () -> tx(() -> deepSync.delete(Author.class, 1))))
                .hasMessageContaining("read-only");
    }

    @OnEachDatabase
    void aPurgeRemovesWhatHasNoSourceLeftAndSoftDeletesWhatHasOnlyDeletedOnes() {
        deepSync.delete(Post.class, 11);
        deepSync.delete(Post.class, 22);

        SyncReport report = deepSync.purge(Author.class, 2);

        assertThat(ids("author")).containsExactly(1);
        assertThat(ids("post")).containsExactly(11, 12);
        assertThat(ids("remark")).containsExactly(1);
        assertThat(ids("tag where deleted_by_cascade")).containsExactly(1);
        assertThat(ids("tag")).containsExactly(1);
        assertThat(count("author_sites")).isEqualTo(2);
        assertThat(report.count(Post.class)).isEqualTo(2);
    }

    @OnEachDatabase
    void removingARowThatHasOnlyAMarkerSoftDeletesItsTargetsAndClearsTheirKeys() {
        tx(() -> {
            Post post = find(Post.class, 21);
            em.remove(find(Author.class, 2));
            em.flush();
            assertThat(post.author).isNull();
            assertThat(post.deletedAt).isNotNull();
        });

        assertThat(ids("author")).containsExactly(1);
        assertThat(ids("post where author_id is null and deleted_at is not null"))
                .containsExactly(21, 22);
        assertThat(deleted("tag")).containsExactly(2);
    }

    @OnEachDatabase
    void theCascadeReachesTargetsWhoseJoinRowsHibernateDropped() {
        remove(Post.class, 21);

        assertThat(deleted("tag")).containsExactly(2);
    }

    @OnEachDatabase
    void aTargetThatWasUnlinkedBeforeTheRemoveIsSpared() {
        edit(Post.class, 21, post -> {
            post.tags.removeIf(tag -> tag.id == 2);
            em.remove(post);
        });

        assertThat(deleted("tag")).isEmpty();
    }

    private List<Integer> deleted(String table) {
        return ids(table + " where deleted_at is not null");
    }
}
