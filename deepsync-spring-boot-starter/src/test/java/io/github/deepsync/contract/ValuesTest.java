package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.contract.Blog.Author;
import io.github.deepsync.contract.Blog.Post;
import io.github.deepsync.contract.Blog.Remark;
import io.github.deepsync.contract.Blog.Site;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.EntityManagerFactory;
import org.hibernate.SessionFactory;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.BeforeEach;

@Uses(model = Blog.class, properties = "spring.jpa.properties.hibernate.generate_statistics=true")
class ValuesTest extends Contract {

    @BeforeEach
    void fill() {
        save(Blog.rows());
    }

    @OnEachDatabase
    void aRowChangesOnlyWhenAllItsSourcesAgree() {
        edit(Site.class, 1, site -> site.active = false);

        assertThat(ids("author where not active")).containsExactly(2);
        assertThat(ids("post where not active")).containsExactly(21, 22);
        assertThat(ids("remark where not active")).containsExactly(2);

        edit(Site.class, 2, site -> site.active = false);

        assertThat(ids("post where active")).isEmpty();
    }

    @OnEachDatabase
    void sourcesThatChangeInOneFlushVoteWithTheirFinalValues() {
        edit(Site.class, 2, site -> site.active = false);
        tx(() -> {
            find(Site.class, 1).active = false;
            find(Site.class, 2).active = true;
        });

        assertThat(ids("author where active")).containsExactly(1);
    }

    @OnEachDatabase
    void nothingIsLoadedToSyncIt() {
        Statistics statistics = app.bean(EntityManagerFactory.class)
                .unwrap(SessionFactory.class)
                .getStatistics();
        statistics.clear();
        tx(() -> {
            find(Author.class, 1).active = false;
            find(Author.class, 2).active = false;
        });

        assertThat(ids("post where active")).isEmpty();
        assertThat(ids("remark where active")).isEmpty();
        assertThat(statistics.getEntityLoadCount()).isEqualTo(2);
        assertThat(statistics.getCollectionLoadCount()).isZero();
    }

    @OnEachDatabase
    void aDeliberateDifferenceStandsUntilAVoterChanges() {
        edit(Post.class, 11, post -> post.active = false);
        edit(Author.class, 1, author -> author.name = "Renamed");
        assertThat(ids("post where not active")).containsExactly(11);

        edit(Author.class, 1, author -> author.active = false);
        edit(Author.class, 1, author -> author.active = true);
        assertThat(ids("post where not active")).isEmpty();
    }

    @OnEachDatabase
    void gainingOrLosingAVoterOverwritesNothing() {
        edit(Author.class, 2, author -> author.active = false);

        edit(Author.class, 2, author -> author.sites.add(find(Site.class, 2)));
        deepSync.delete(Site.class, 2);

        assertThat(ids("author where not active")).containsExactly(2);
    }

    @OnEachDatabase
    void theApplicationsOwnUpdateWinsItsFlushButNotALaterOne() {
        edit(Post.class, 21, post -> post.active = false);
        tx(() -> {
            find(Author.class, 2).active = false;
            find(Post.class, 21).active = true;
        });
        assertThat(ids("post where author_id = 2 and active")).containsExactly(21);

        edit(Author.class, 2, author -> author.active = true);
        edit(Author.class, 2, author -> author.active = false);
        assertThat(ids("post where author_id = 2 and active")).isEmpty();
    }

    @OnEachDatabase
    void aRowInsertedInAFlushReceivesItsChanges() {
        edit(Author.class, 2, author -> {
            em.persist(Blog.post(23, author));
            author.active = false;
        });

        assertThat(ids("post where not active")).containsExactly(21, 22, 23);
    }

    @OnEachDatabase
    void aRowThatHoldsTheValueIsNotWrittenAndPassesNothingOn() {
        edit(Post.class, 21, post -> post.active = false);
        edit(Remark.class, 2, remark -> remark.active = true);

        edit(Author.class, 2, author -> author.active = false);

        assertThat(column(Boolean.class, "active", "remark where id = 2")).containsExactly(true);
        assertThat(column(Integer.class, "version", "remark where id = 2")).containsExactly(2);
    }

    @OnEachDatabase
    void deletedRowsNeitherVoteNorReceive() {
        deepSync.delete(Site.class, 2);
        deepSync.delete(Post.class, 12);

        edit(Site.class, 1, site -> site.active = false);
        assertThat(ids("post where active")).containsExactly(12);

        edit(Author.class, 1, author -> author.active = true);
        edit(Site.class, 2, site -> site.active = false);
        assertThat(ids("author where active")).containsExactly(1);
    }

    @OnEachDatabase
    void aRollbackTakesTheCascadeWithIt() {
        transactions.executeWithoutResult(status -> {
            find(Site.class, 1).active = false;
            em.flush();
            assertThat(ids("post where not active")).containsExactly(21, 22);
            status.setRollbackOnly();
        });

        assertThat(ids("post where not active")).isEmpty();
    }

    @OnEachDatabase
    void aMergedCopyCascades() {
        Author detached = find(Author.class, 2);
        detached.active = false;

        tx(() -> em.merge(detached));

        assertThat(ids("post where not active")).containsExactly(21, 22);
    }

    @OnEachDatabase
    void aStatelessSessionGoesUnseen() {
        Site site = with(new Site(), 3);
        app.bean(EntityManagerFactory.class).unwrap(SessionFactory.class).inStatelessTransaction(session -> {
            session.insert(site);
            Author author = with(new Author(), 2, each -> each.active = false);
            session.update(author);
        });

        assertThat(ids("author where not active")).containsExactly(2);
        assertThat(ids("post where not active")).isEmpty();
    }
}
