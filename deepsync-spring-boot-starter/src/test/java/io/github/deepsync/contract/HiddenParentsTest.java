package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.PreRemove;
import jakarta.persistence.PreUpdate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.envers.Audited;

/** Callbacks run for rows whose eager, required parent is hidden by the time the cascade reaches them. */
class HiddenParentsTest extends Contract {

    private static final List<String> CALLS = new ArrayList<>();

    @MappedSuperclass
    @Audited
    abstract static class Observed {
        @Id
        int id = 1;

        @DeletedByCascade
        boolean byCascade;

        @PreUpdate
        @PreRemove
        void note() {
            CALLS.add(getClass().getSimpleName());
        }
    }

    @Entity(name = "Journal")
    @SQLRestriction("gone = false")
    @Audited
    static class Journal extends Identified {
        @SoftDeleteMarker
        boolean gone;
    }

    @Entity(name = "Article")
    @Audited
    static class Article extends Observed {
        @SoftDeleteMarker
        boolean gone;

        @SyncFrom
        @ManyToOne(optional = false)
        Journal journal;
    }

    /** Its parent is not hidden, but has one that is. */
    @Entity(name = "Figure")
    @SoftDelete
    @Audited
    static class Figure extends Observed {
        @SyncFrom
        @ManyToOne(optional = false)
        Article article;
    }

    @Entity(name = "Caption")
    @SoftDelete
    @Audited
    static class Caption extends Observed {
        @SyncFrom
        @ManyToOne(optional = false)
        Figure figure;
    }

    @OnEachDatabase
    void eachRowGetsItsCallbackAndAuditRowAndKeepsItsKey() {
        Journal journal = with(new Journal(), 1);
        Article article = new Article();
        article.journal = journal;
        Figure figure = new Figure();
        figure.article = article;
        Caption caption = new Caption();
        caption.figure = figure;
        save(journal, article, figure, caption);
        CALLS.clear();

        deepSync.delete(Journal.class, 1);

        assertThat(CALLS).containsExactly("Article", "Figure", "Caption");
        assertThat(Stream.of(
                                "article where journal_id = 1",
                                "figure where article_id = 1",
                                "caption where figure_id = 1")
                        .map(rows -> count(rows + " and by_cascade")))
                .containsOnly(1);
        assertThat(Stream.of("article_aud where journal_id = 1", "figure_aud", "caption_aud")
                        .map(this::count))
                .containsOnly(2);
    }

    @OnEachDatabase
    void hiddenRowsCanStillBePurged() {
        eachRowGetsItsCallbackAndAuditRowAndKeepsItsKey();

        assertThat(deepSync.purge(Journal.class, 1).count(Observed.class)).isEqualTo(3);
    }
}
