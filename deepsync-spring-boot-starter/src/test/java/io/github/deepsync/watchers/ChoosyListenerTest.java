package io.github.deepsync.watchers;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncListener;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** A listener hears of the types that it supports, and the others are written as if it were not there. */
class ChoosyListenerTest extends Contract {
    @Entity(name = "Label")
    static class Label extends Identified {
        @Syncable
        boolean active;
    }

    @MappedSuperclass
    abstract static class Release extends Identified {
        @Syncable
        boolean active;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Label label;
    }

    @Entity(name = "Album")
    static class Album extends Release {}

    @Entity(name = "Clip")
    static class Clip extends Release {}

    static class AlbumListener implements SyncListener {
        final List<SyncEvent> heard = new ArrayList<>();

        @Override
        public void onSync(SyncEvent event) {
            heard.add(event);
        }

        @Override
        public boolean supports(Class<?> entityType) {
            return entityType == Album.class;
        }
    }

    @Configuration
    static class Listening {
        @Bean
        AlbumListener albums() {
            return new AlbumListener();
        }
    }

    @BeforeEach
    void fill() {
        app.bean(AlbumListener.class).heard.clear();
        Label label = with(new Label(), 1);
        save(
                label,
                with(new Album(), 1, album -> album.label = label),
                with(new Clip(), 1, clip -> clip.label = label));
    }

    @OnEachDatabase
    void itHearsOfTheRowsAndLinksOfItsTypesAlone() {
        edit(Label.class, 1, label -> label.active = true);
        assertThat(ids("clip where active")).containsExactly(1);
        assertThat(app.bean(AlbumListener.class).heard)
                .extracting(event -> event.getClass().getSimpleName() + " "
                        + event.entityType().getSimpleName())
                .containsExactly("LinksChanged Album", "RowsChanged Album");
    }

    @OnEachDatabase
    void neitherTheIdsNorTheLinksOfAnotherTypeAreRead() {
        List<String> statements = app.statementsOf(() -> {
            edit(Label.class, 1, label -> label.active = true);
            tx(() -> em.persist(with(new Clip(), 2, clip -> clip.label = em.getReference(Label.class, 1))));
        });
        assertThat(statements)
                .filteredOn(sql -> sql.contains(" clip "))
                .hasSize(2)
                .noneMatch(sql -> sql.matches(".*(select|returning).*"));
        assertThat(statements)
                .filteredOn(sql -> sql.contains(" album "))
                .anyMatch(sql -> sql.matches(".*(select|returning).*"));
    }
}
