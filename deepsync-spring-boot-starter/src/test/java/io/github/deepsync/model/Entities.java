package io.github.deepsync.model;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.Computed;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.Touch;
import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.support.Identified;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.hibernate.annotations.SQLDelete;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** Between them: diamonds and cycles of hubs, a two-way edge, every rule of agreement and of deletion, roll-ups, computed values and a touch, three styles of soft delete, both kinds of id, and rows with and without a version. */
class Entities {
    static final Map<Class<?>, Class<?>> REPOSITORIES =
            Map.of(Hub.class, Hubs.class, Item.class, Items.class, Part.class, Parts.class, Note.class, Notes.class);

    /** The model knows a row by its number, whatever id it is given. */
    @MappedSuperclass
    abstract static class Numbered {
        int number;
        Instant deletedAt;

        @DeletedByCascade
        boolean deletedByCascade;

        public Instant getDeletedAt() {
            return deletedAt;
        }
    }

    interface Marked {
        @SoftDeleteMarker
        Instant getDeletedAt();
    }

    interface Trashed {
        @Deleted
        Instant getDeletedAt();
    }

    @MappedSuperclass
    abstract static class ByIdentity extends Numbered {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;
    }

    @MappedSuperclass
    abstract static class BySequence extends Numbered {
        @Id
        @GeneratedValue
        Long id;
    }

    interface Hubs extends JpaRepository<Hub, Long>, SoftDeleteRepository<Hub, Long> {}

    interface Items extends JpaRepository<Item, Long>, SoftDeleteRepository<Item, Long> {}

    interface Parts extends JpaRepository<Part, Long>, SoftDeleteRepository<Part, Long> {}

    interface Notes extends JpaRepository<Note, Long>, SoftDeleteRepository<Note, Long> {}

    @Configuration
    @EnableJpaRepositories(considerNestedRepositories = true)
    static class Repositories {}

    /** No cascade concerns it. */
    @Entity(name = "Bystander")
    static class Bystander extends Identified {}

    @Entity(name = "Hub")
    @SQLDelete(sql = "update hub set deleted_at = current_timestamp where id = ?")
    static class Hub extends BySequence implements Marked {
        @Syncable
        int colour;

        @Syncable(rule = Agreement.ANY)
        boolean lit;

        @Rollup(function = Aggregate.SUM, of = "owned.partCount", where = "done = true")
        int doneParts;

        @Rollup(function = Aggregate.SUM, of = "owned", expression = "colour * (partCount + 1)")
        int weight;

        @Rollup(function = Aggregate.COUNT, of = "owned.colour", distinct = true)
        int colours;

        @Rollup(function = Aggregate.LAST, of = "owned.score", orderBy = "10 * colour + number")
        Integer topScore;

        @SyncFrom
        @ManyToMany
        Set<Hub> sources = new HashSet<>();

        @OneToMany(mappedBy = "owner")
        Set<Item> owned = new HashSet<>();
    }

    @Entity(name = "Item")
    @SQLDelete(sql = "update item set deleted_at = current_timestamp where id = ?")
    static class Item extends ByIdentity implements Marked {
        @Syncable(rule = Agreement.MIRROR)
        int colour;

        @Syncable(rule = Agreement.ALL)
        boolean lit;

        @Syncable(rule = Agreement.ALL)
        boolean done;

        @Rollup(function = Aggregate.COUNT, of = "parts")
        int partCount;

        @Computed("10 * partCount + coalesce(owner.colour, 5)")
        int score;

        @Computed(value = "coalesce(owner.weight, 0) - partCount", touch = false)
        int surplus;

        @SyncFrom
        @ManyToMany
        Set<Hub> hubs = new HashSet<>();

        @SyncFrom(properties = "colour", onDelete = DeleteRule.ALWAYS)
        @ManyToOne
        Hub owner;

        @Touch
        @ManyToOne
        Board board;

        @OneToMany(mappedBy = "item")
        Set<Part> parts = new HashSet<>();
    }

    @Entity(name = "Part")
    @SQLDelete(sql = "update part set deleted_at = current_timestamp where id = ? and revision = ?")
    static class Part extends ByIdentity implements Marked {
        @Version
        int revision;

        @Syncable
        boolean done;

        @SyncTo
        @SyncFrom(onDelete = DeleteRule.CASCADE)
        @ManyToOne
        Item item;
    }

    @Entity(name = "Note")
    static class Note extends BySequence implements Trashed {
        @Version
        int revision;

        @Syncable
        int colour;

        boolean enabled;

        @Syncable(rule = Agreement.ALL, and = "enabled")
        boolean lit;

        @SyncFrom
        @ManyToOne
        Item item;
    }

    @Entity(name = "Claim")
    static class Claim extends BySequence implements Marked {
        @Syncable(rule = Agreement.MIRROR, enforced = true)
        int colour;

        @SyncFrom(onDelete = DeleteRule.RESTRICT)
        @ManyToOne
        Item item;
    }

    @Entity(name = "Scrap")
    static class Scrap extends ByIdentity implements Marked {
        @SyncFrom(onDelete = DeleteRule.PURGE)
        @ManyToMany
        Set<Hub> hubs = new HashSet<>();
    }

    @Entity(name = "Board")
    static class Board extends BySequence implements Marked {
        @Version
        int version;
    }
}
