package io.github.deepsync.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.contract.Blog.Author;
import io.github.deepsync.contract.Blog.Post;
import io.github.deepsync.contract.Blog.Remark;
import io.github.deepsync.contract.Blog.Site;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.FlushModeType;
import org.hibernate.Session;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.dao.OptimisticLockingFailureException;

@Uses(model = Blog.class)
class LoadedEntitiesTest extends Contract {

    @BeforeEach
    void fill() {
        save(Blog.rows());
    }

    @OnEachDatabase
    void aLoadedEntityShowsTheCascadeAndKeepsItsOwnEdits() {
        tx(() -> {
            Remark remark = find(Remark.class, 2);
            remark.text = "First";
            find(Author.class, 2).active = false;
            em.flush();

            assertThat(remark.active).isFalse();
            assertThat(em.contains(remark)).isTrue();
            assertThat(app.statementsOf(em::flush)).isEmpty();
            remark.text = "Second";
        });

        assertThat(ids("remark where not active and text = 'Second' and version = 2"))
                .containsExactly(2);
    }

    @OnEachDatabase
    void aFreshEntityTakesTheNewVersionAndCanBeSavedAgain() {
        tx(() -> {
            Remark remark = find(Remark.class, 2);
            find(Author.class, 2).active = false;
            em.flush();
            assertThat(remark.version).isEqualTo(1);
            remark.text = "Edited";
        });

        assertThat(ids("remark where version = 2")).containsExactly(2);
    }

    @OnEachDatabase
    void aStaleEntityStaysStale() {
        assertThatThrownBy(() -> tx(() -> {
                    Remark remark = find(Remark.class, 2);
                    meanwhile(() -> find(Remark.class, 2).text = "Theirs");
                    find(Author.class, 2).active = false;
                    em.flush();
                    remark.text = "Mine";
                }))
                .isInstanceOf(OptimisticLockingFailureException.class);

        assertThat(ids("remark where text = 'Theirs' and active")).containsExactly(2);
    }

    @OnEachDatabase
    void aStaleUnversionedCopyDoesNotUndoASyncedValue() {
        tx(() -> {
            Post post = find(Post.class, 21);
            meanwhile(() -> find(Author.class, 2).active = false);
            post.title = "Edited";
        });

        assertThat(ids("post where not active and title = 'Edited'")).containsExactly(21);
    }

    @OnEachDatabase
    void aQueryThatNamesOnlyTargetsSeesTheCascade() {
        tx(() -> {
            find(Site.class, 1).active = false;

            assertThat(em.createQuery("select id from Remark where active = false", Integer.class)
                            .getResultList())
                    .containsExactly(2);
        });
    }

    @OnEachDatabase
    void aReadOnlyEntityShowsTheCascadeToo() {
        tx(() -> {
            Remark remark = find(Remark.class, 2);
            em.unwrap(Session.class).setReadOnly(remark, true);
            find(Author.class, 2).active = false;
            em.flush();

            assertThat(remark.active).isFalse();
        });
    }

    @OnEachDatabase
    void aLoadedEntityShowsItsDeleteAndItsRestore() {
        tx(() -> {
            Post post = find(Post.class, 21);
            deepSync.delete(Author.class, 2);
            assertThat(post.deletedAt).isNotNull();
            assertThat(post.deletedByCascade).isTrue();

            deepSync.restore(Author.class, 2);
            assertThat(post.deletedAt).isNull();
            post.title = "Back";
        });

        assertThat(ids("post where title = 'Back' and deleted_at is null and not deleted_by_cascade"))
                .containsExactly(21);
    }

    @OnEachDatabase
    void changesThatAreClearedAwayDoNotCascade() {
        tx(() -> {
            find(Author.class, 2).active = false;
            em.createQuery("from Tag", Object.class)
                    .setFlushMode(FlushModeType.COMMIT)
                    .getResultList();
            em.clear();
        });

        assertThat(ids("post where not active")).isEmpty();
    }
}
