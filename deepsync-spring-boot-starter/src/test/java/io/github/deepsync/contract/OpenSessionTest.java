package io.github.deepsync.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.contract.Blog.Author;
import io.github.deepsync.contract.Blog.Post;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** One session around several transactions, as Spring Boot's open-in-view has it by default. */
@Uses(model = Blog.class)
class OpenSessionTest extends Contract {

    private EntityManager view;

    @BeforeEach
    void open() {
        save(Blog.rows());
        view = app.bean(EntityManagerFactory.class).createEntityManager();
        TransactionSynchronizationManager.bindResource(
                app.bean(EntityManagerFactory.class), new EntityManagerHolder(view));
    }

    @AfterEach
    void close() {
        if (view != null) {
            TransactionSynchronizationManager.unbindResource(app.bean(EntityManagerFactory.class));
            view.close();
        }
    }

    @OnEachDatabase
    void operationsWorkWithAndWithoutATransactionAndShowInTheSession() {
        Post post = find(Post.class, 21);

        deepSync.delete(Author.class, 2);
        assertThat(post.deletedAt).isNotNull();
        tx(() -> deepSync.restore(Author.class, 2));

        assertThat(post.deletedAt).isNull();
        assertThat(deepSync.verify().differences(Post.class)).isZero();
    }

    @OnEachDatabase
    void withoutSyncCoversItsOwnChangesAndNoEarlierOnes() {
        tx(() -> {
            find(Author.class, 1).active = false;
            deepSync.withoutSync(() -> find(Author.class, 2).active = false);
        });

        assertThat(ids("post where not active")).containsExactly(11, 12);
    }

    @OnEachDatabase
    void aPreviewLeavesTheSessionsEntitiesAsTheyWere() {
        Author author = find(Author.class, 2);

        assertThat(deepSync.preview(() -> deepSync.delete(Author.class, 2)).count(Post.class))
                .isEqualTo(2);
        tx(() -> author.name = "Edited");

        assertThat(author.posts).hasSize(2);
        assertThat(ids("author where name = 'Edited' and deleted_at is null")).containsExactly(2);
    }

    @OnEachDatabase
    void aPreviewThatEditsTheSessionsEntityFailsAndTheEditIsNeverSaved() {
        Author author = find(Author.class, 2);

        assertThat(failure(InvalidSyncRequestException.class, () -> deepSync.preview(() -> author.active = false)))
                .hasMessageContaining("Load it inside the work");
        tx(em::flush);

        assertThat(count("author where not active")).isZero();
    }

    @OnEachDatabase
    void soDoesOneThatEditsAnEntityThatWasDirtyAlready() {
        Author author = find(Author.class, 2);
        author.name = "Edited";
        deepSync.preview(() -> Hibernate.initialize(author.sites));

        failure(InvalidSyncRequestException.class, () -> deepSync.preview(() -> author.active = false));
        tx(em::flush);

        assertThat(count("author where not active")).isZero();
    }

    @OnEachDatabase
    void anOperationAfterACommitHasATransactionOfItsOwn() {
        tx(() -> TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void afterCommit() {
                deepSync.delete(Author.class, 2);
            }
        }));

        assertThat(ids("post where deleted_by_cascade")).containsExactly(21, 22);
    }
}
