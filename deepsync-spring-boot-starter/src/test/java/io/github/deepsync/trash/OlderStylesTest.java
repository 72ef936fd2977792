package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeleteRule;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedBy;
import io.github.deepsync.InvalidSyncMappingException;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SourceDeletedException;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SoftDelete;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.domain.AuditorAware;

@Uses(properties = "deepsync.guard-deleted-sources=true")
class OlderStylesTest extends Contract {
    @Entity(name = "Shelf")
    static class Shelf extends Identified {
        @SoftDeleteMarker
        long deleted;

        @DeletedBy
        String deletedBy;
    }

    @Entity(name = "Book")
    static class Book extends Deletable {
        @SyncFrom
        @ManyToMany
        Set<Shelf> shelves = new HashSet<>();

        @SyncFrom(onDelete = DeleteRule.RESTRICT)
        @ManyToOne
        Shelf display;
    }

    @Configuration
    static class Beans {
        @Bean
        AuditorAware<String> auditor() {
            return () -> Optional.of("ann");
        }
    }

    @BeforeEach
    void fill() {
        save(with(new Shelf(), 1), with(new Shelf(), 2));
        deepSync.delete(Shelf.class, 1);
    }

    @OnEachDatabase
    void aMarkerMayBeALongAndHaveAnAuthor() {
        assertThat(ids("shelf where deleted > 0 and deleted_by = 'ann'")).containsExactly(1);
    }

    @OnEachDatabase
    void theGuardRefusesWhatTheRuleWouldHaveDeletedOrRestricted() {
        save(with(new Book(), 1, book -> Stream.of(1, 2).forEach(id -> book.shelves.add(find(Shelf.class, id)))));

        failure(
                SourceDeletedException.class,
                () -> save(with(new Book(), 2, book -> book.shelves.add(find(Shelf.class, 1)))));
        failure(SourceDeletedException.class, () -> edit(Book.class, 1, book -> book.display = find(Shelf.class, 1)));

        assertThat(ids("book where display_id is null")).containsExactly(1);
    }

    static class Mistaken {
        @Entity(name = "Custom")
        @SQLDelete(sql = "update custom set gone = true where id = ?")
        @SQLRestriction("not gone")
        static class Custom extends Identified {
            @Deleted
            boolean gone;
        }

        @Entity(name = "Native")
        @SoftDelete
        static class Twice extends Identified {
            @Deleted
            boolean gone;
        }
    }

    static class Flagless {
        @Entity(name = "Node")
        static class Node extends Identified {
            @Deleted
            boolean gone;

            @SyncFrom
            @ManyToOne
            Node parent;
        }
    }

    @OnEachDatabase(Server.H2)
    void anOlderStyleBesideDeletedFailsAtStartUpUpWithWhatToRemove() {
        assertThat(failure(InvalidSyncMappingException.class, () -> App.start(Server.H2, Mistaken.class)))
                .hasMessageContainingAll("Remove @SQLDelete", "Remove @SQLRestriction", "Remove @SoftDelete");
    }

    @OnEachDatabase(Server.H2)
    @ExtendWith(OutputCaptureExtension.class)
    void aTargetWithoutAFlagGetsAWarning(CapturedOutput output) {
        App.start(Server.H2, Flagless.class, "logging.level.io.github.deepsync=warn")
                .close();

        assertThat(output).contains("Node: deletes cascade to it, but it has no @DeletedByCascade");
    }
}
