package io.github.deepsync.model;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.Touch;
import io.github.deepsync.support.Deletable;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.util.HashSet;
import java.util.Set;

/** Between them: diamonds and circles of hubs, a two-way edge, every rule of agreement and of deletion, roll-ups and a touch. */
class Entities {
    @Entity(name = "Hub")
    static class Hub extends Deletable {
        @Syncable
        int colour;

        @Syncable(rule = Agreement.ANY)
        boolean lit;

        @Rollup(function = Aggregate.SUM, of = "owned.partCount", where = "done = true")
        int doneParts;

        @SyncFrom
        @ManyToMany
        Set<Hub> sources = new HashSet<>();

        @OneToMany(mappedBy = "owner")
        Set<Item> owned = new HashSet<>();
    }

    @Entity(name = "Item")
    static class Item extends Deletable {
        @Syncable(rule = Agreement.MIRROR)
        int colour;

        @Syncable(rule = Agreement.ALL)
        boolean lit;

        @Syncable(rule = Agreement.ALL)
        boolean done;

        @Rollup(function = Aggregate.COUNT, of = "parts")
        int partCount;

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
    static class Part extends Deletable {
        @Syncable
        boolean done;

        @SyncTo
        @SyncFrom(onDelete = DeleteRule.CASCADE)
        @ManyToOne
        Item item;
    }

    @Entity(name = "Note")
    static class Note extends Deletable {
        @Syncable
        int colour;

        @SyncFrom
        @ManyToOne
        Item item;
    }

    @Entity(name = "Claim")
    static class Claim extends Deletable {
        @SyncFrom(onDelete = DeleteRule.RESTRICT)
        @ManyToOne
        Item item;
    }

    @Entity(name = "Scrap")
    static class Scrap extends Deletable {
        @SyncFrom(onDelete = DeleteRule.PURGE)
        @ManyToMany
        Set<Hub> hubs = new HashSet<>();
    }

    @Entity(name = "Board")
    static class Board extends Deletable {
        @Version
        int version;
    }
}
