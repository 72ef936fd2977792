package io.github.deepsync.concurrency;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.Computed;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Index;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.hibernate.annotations.SQLRestriction;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** Small models, each with the operations whose pairs are searched. */
class Scenes {
    @Entity(name = "Folder")
    @Table(indexes = @Index(columnList = "parent_id"))
    static class Folder extends Deletable {
        @Syncable
        int tier;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Folder parent;
    }

    @Entity(name = "Topic")
    @SQLRestriction("deleted_at is null")
    static class Topic extends Deletable {
        @Version
        int version;

        @Syncable
        int tier;
    }

    @Entity(name = "Reply")
    @Table(indexes = @Index(columnList = "topic_id"))
    static class Reply extends Deletable {
        @Syncable(rule = Agreement.MIRROR)
        int tier;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Topic topic;
    }

    @Entity(name = "Pin")
    @Table(indexes = @Index(columnList = "topic_id"))
    static class Pin extends Deletable {
        @SyncFrom(onDelete = DeleteRule.RESTRICT)
        @ManyToOne(fetch = FetchType.LAZY)
        Topic topic;
    }

    @Entity(name = "Page")
    @Table(indexes = @Index(columnList = "parent_id"))
    static class Page extends Identified {
        @Deleted
        long deleted;

        @DeletedByCascade
        boolean deletedByCascade;

        @Version
        int version;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Page parent;
    }

    @Entity(name = "Owner")
    static class Owner extends Deletable {
        @Syncable
        boolean lit;

        int weight = 1;
    }

    @Entity(name = "Label")
    static class Label extends Deletable {
        @Syncable(rule = Agreement.ALL)
        boolean lit;

        @Rollup(function = Aggregate.SUM, of = "owners.weight")
        int weight;

        @SyncFrom
        @ManyToMany
        Set<Owner> owners = new HashSet<>();
    }

    @Entity(name = "Task")
    static class Task extends Identified {
        @Syncable(rule = Agreement.ALL)
        boolean done;

        @Rollup(function = Aggregate.COUNT, of = "steps")
        int size;

        @Rollup(function = Aggregate.SUM, of = "steps.points")
        int points;

        @Rollup(function = Aggregate.MAX, of = "steps.points")
        Integer most;

        @SyncFrom
        @OneToMany(mappedBy = "task")
        List<Step> steps;
    }

    @Entity(name = "Step")
    @Table(indexes = @Index(columnList = "task_id"))
    static class Step extends Deletable {
        @Syncable
        boolean done;

        int points;

        @ManyToOne(fetch = FetchType.LAZY)
        Task task;
    }

    @Entity(name = "Recipe")
    static class Recipe extends Identified {
        @Rollup(function = Aggregate.COUNT, of = "fans")
        int likes;

        @Rollup(function = Aggregate.SUM, of = "fans.karma")
        int karma;

        @ManyToMany(mappedBy = "liked")
        Set<Reader> fans = new HashSet<>();
    }

    @Entity(name = "Reader")
    static class Reader extends Deletable {
        int karma;

        @ManyToMany
        Set<Recipe> liked = new HashSet<>();
    }

    /** Its links are also entities. */
    @Entity(name = "Club")
    static class Club extends Identified {
        @Rollup(function = Aggregate.SUM, of = "members.karma")
        int karma;

        @ManyToMany
        @JoinTable(
                name = "seat",
                joinColumns = @JoinColumn(name = "club_id"),
                inverseJoinColumns = @JoinColumn(name = "reader_id"))
        List<Reader> members = new ArrayList<>();
    }

    @Entity(name = "Seat")
    static class Seat extends Identified {
        @ManyToOne(fetch = FetchType.LAZY)
        Club club;

        @ManyToOne(fetch = FetchType.LAZY)
        Reader reader;
    }

    @Entity(name = "Bin")
    @Table(indexes = @Index(columnList = "parent_id"))
    static class Bin extends Deletable {
        int stock;

        @Rollup(function = Aggregate.SUM, of = "children.total", plus = "stock")
        int total;

        @ManyToOne(fetch = FetchType.LAZY)
        Bin parent;

        @OneToMany(mappedBy = "parent")
        List<Bin> children;
    }

    @Entity(name = "Article")
    static class Article extends Identified {
        int price;
    }

    @Entity(name = "Basket")
    static class Basket extends Identified {
        @Rollup(function = Aggregate.SUM, of = "purchases.amount", touch = false)
        int total;

        @Rollup(function = Aggregate.LAST, of = "purchases.amount", orderBy = "quantity")
        Integer bulkiest;

        @Computed("total > 20")
        boolean large;

        @OneToMany(mappedBy = "basket")
        List<Purchase> purchases;
    }

    @Entity(name = "Purchase")
    @Table(indexes = {@Index(columnList = "article_id"), @Index(columnList = "basket_id")})
    static class Purchase extends Deletable {
        int quantity;

        @Computed("quantity * article.price")
        Integer amount;

        @ManyToOne(fetch = FetchType.LAZY)
        Article article;

        @ManyToOne(fetch = FetchType.LAZY)
        Basket basket;
    }

    @Entity(name = "Aisle")
    @Table(indexes = @Index(columnList = "parent_id"))
    static class Aisle extends Identified {
        String name;

        @Computed("concat(coalesce(parent.path, ''), name)")
        String path;

        @ManyToOne(fetch = FetchType.LAZY)
        Aisle parent;
    }

    interface Purchases extends JpaRepository<Purchase, Integer>, SoftDeleteRepository<Purchase, Integer> {}

    @Configuration
    @EnableJpaRepositories(
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.REGEX, pattern = ".*\\.Scenes\\$.*"))
    static class Repositories {}

    /**
     * A model's rows, and what can be done to them.
     *
     * @param tables each as it is filled, referred ones first
     * @param state the queries that tell one outcome from another
     */
    record Scene(String name, List<String> tables, List<String> state, Map<String, Consumer<Actor>> operations) {}

    private static final String GONE = "case when deleted_at is null then 0 else 1 end gone, deleted_by_cascade";

    static final List<Scene> ALL = List.of(
            new Scene(
                    "tree",
                    List.of(
                            "folder (id, tier, deleted_by_cascade, parent_id) values (1, 0, false, null), (2, 0, false, 1), (3, 0, false, 2), (4, 0, false, null)"),
                    List.of("id, tier, parent_id, " + GONE + " from folder"),
                    Map.of(
                            "delete the root", actor -> actor.delete(Folder.class, 1),
                            "purge the middle", actor -> actor.purge(Folder.class, 2),
                            "change the root", actor -> actor.get(Folder.class, 1).tier = 1,
                            "move the leaf up", actor -> actor.get(Folder.class, 3).parent = actor.get(Folder.class, 1),
                            "move the middle away",
                                    actor -> actor.get(Folder.class, 2).parent = actor.get(Folder.class, 4),
                            "add under the leaf",
                                    actor -> actor.add(
                                            new Folder(), folder -> folder.parent = actor.get(Folder.class, 3)))),
            new Scene(
                    "chain",
                    List.of(
                            "folder (id, tier, deleted_by_cascade, parent_id) values (1, 0, false, null), (2, 0, false, 1), (3, 0, false, 2), (4, 0, false, 3), (5, 0, false, 4), (6, 0, false, 5), (7, 0, false, 6), (8, 0, false, null)"),
                    List.of("id, tier, parent_id, " + GONE + " from folder"),
                    Map.of(
                            "delete the root", actor -> actor.delete(Folder.class, 1),
                            "change the root", actor -> actor.get(Folder.class, 1).tier = 1,
                            "move the end away",
                                    actor -> actor.get(Folder.class, 6).parent = actor.get(Folder.class, 8),
                            "add under the end",
                                    actor -> actor.add(
                                            new Folder(), folder -> folder.parent = actor.get(Folder.class, 7)))),
            new Scene(
                    "forum",
                    List.of(
                            "topic (id, version, tier, deleted_by_cascade) values (1, 0, 0, false), (2, 0, 2, false)",
                            "reply (id, tier, deleted_by_cascade, topic_id) values (1, 0, false, 1), (2, 2, false, 2)",
                            "pin"),
                    List.of(
                            "id, tier, " + GONE + " from topic",
                            "id, tier, topic_id, " + GONE + " from reply",
                            "id, topic_id from pin"),
                    Map.of(
                            "delete", actor -> actor.delete(Topic.class, 1),
                            "purge", actor -> actor.purge(Topic.class, 1),
                            "change", actor -> actor.get(Topic.class, 1).tier = 1,
                            "reply", actor -> actor.add(new Reply(), reply -> reply.topic = actor.get(Topic.class, 1)),
                            "move a reply in", actor -> actor.get(Reply.class, 2).topic = actor.get(Topic.class, 1),
                            "pin", actor -> actor.add(new Pin(), pin -> pin.topic = actor.get(Topic.class, 1)))),
            new Scene(
                    "wiki",
                    List.of(
                            "page (id, version, deleted, deleted_by_cascade, parent_id) values (1, 0, 0, false, null), (2, 0, 0, false, 1), (3, 0, 1, false, 2), (4, 0, 0, false, null)"),
                    List.of("id, parent_id, sign(deleted), deleted_by_cascade from page"),
                    Map.of(
                            "remove the root",
                            actor -> actor.removeNow(Page.class, 1),
                            "restore the leaf",
                            actor -> actor.restore(Page.class, 3),
                            "move in",
                            actor -> actor.get(Page.class, 4).parent = actor.reference(Page.class, 2),
                            "add",
                            actor -> actor.add(new Page(), page -> page.parent = actor.reference(Page.class, 2)))),
            new Scene(
                    "labels",
                    List.of(
                            "owner (id, lit, weight, deleted_by_cascade, deleted_at) values (1, false, 1, false, null), (2, false, 2, false, null), (3, true, 4, false, null), (4, true, 8, false, current_timestamp)",
                            "label (id, lit, weight, deleted_by_cascade) values (1, false, 3, false)",
                            "label_owners (label_id, owners_id) values (1, 1), (1, 2), (1, 4)"),
                    List.of(
                            "id, lit, weight, " + GONE + " from owner",
                            "id, lit, weight, " + GONE + " from label",
                            "owners_id from label_owners"),
                    Map.of(
                            "delete one", actor -> actor.delete(Owner.class, 1),
                            "delete the other", actor -> actor.get(Owner.class, 2).deletedAt = Instant.now(),
                            "restore a third", actor -> actor.restore(Owner.class, 4),
                            "light one", actor -> actor.get(Owner.class, 1).lit = true,
                            "weigh a fourth", actor -> actor.get(Owner.class, 3).weight = 16,
                            "link the fourth",
                                    actor -> actor.get(Label.class, 1).owners.add(actor.get(Owner.class, 3)))),
            new Scene(
                    "likes",
                    List.of(
                            "reader (id, karma, deleted_by_cascade) values (1, 1, false), (2, 2, false), (3, 4, false)",
                            "recipe (id, likes, karma) values (1, 2, 3), (2, 1, 1)",
                            "reader_liked (fans_id, liked_id) values (1, 1), (1, 2), (2, 1)"),
                    List.of(
                            "id, karma, " + GONE + " from reader",
                            "id, likes, karma from recipe",
                            "10 * fans_id + liked_id from reader_liked"),
                    Map.of(
                            "link another reader",
                            actor -> actor.get(Reader.class, 3).liked.add(actor.reference(Recipe.class, 1)),
                            "unlike",
                            actor -> actor.get(Reader.class, 1).liked.remove(actor.get(Recipe.class, 1)),
                            "weigh a fan",
                            actor -> actor.get(Reader.class, 1).karma = 8,
                            "delete a fan",
                            actor -> actor.delete(Reader.class, 1),
                            "delete the other reader",
                            actor -> actor.get(Reader.class, 3).deletedAt = Instant.now())),
            new Scene(
                    "seats",
                    List.of(
                            "reader (id, karma, deleted_by_cascade) values (1, 1, false), (2, 2, false)",
                            "club (id, karma) values (1, 1)",
                            "seat (id, club_id, reader_id) values (1, 1, 1)"),
                    List.of("id, karma from reader", "id, karma from club", "id, reader_id from seat"),
                    Map.of(
                            "join",
                            actor -> actor.add(new Seat(), seat -> {
                                seat.club = actor.reference(Club.class, 1);
                                seat.reader = actor.reference(Reader.class, 2);
                            }),
                            "leave",
                            actor -> actor.removeNow(Seat.class, 1),
                            "weigh both",
                            actor -> List.of(1, 2).forEach(id -> actor.get(Reader.class, id).karma = 8 * id))),
            new Scene(
                    "stock",
                    List.of(
                            "bin (id, stock, total, deleted_by_cascade, parent_id) values (1, 1, 31, false, null), (2, 2, 10, false, 1), (3, 4, 20, false, 1), (4, 8, 8, false, 2), (5, 16, 16, false, 3)"),
                    List.of("id, stock, case when deleted_at is null then total end total, parent_id, " + GONE
                            + " from bin"),
                    Map.of(
                            "stock a leaf",
                            actor -> actor.get(Bin.class, 4).stock = 32,
                            "stock the middle",
                            actor -> actor.get(Bin.class, 3).stock = 64,
                            "move the middle",
                            actor -> actor.get(Bin.class, 2).parent = actor.get(Bin.class, 3),
                            "delete the middle",
                            actor -> actor.delete(Bin.class, 2),
                            "add under the leaf",
                            actor -> actor.add(new Bin(), bin -> {
                                bin.stock = 128;
                                bin.parent = actor.reference(Bin.class, 4);
                            }))),
            new Scene(
                    "baskets",
                    List.of(
                            "article (id, price) values (1, 2), (2, 3)",
                            "basket (id, total, bulkiest, large) values (1, 8, 6, false)",
                            "purchase (id, quantity, amount, deleted_by_cascade, deleted_at, article_id, basket_id) values (1, 1, 2, false, null, 1, 1), (2, 2, 6, false, null, 2, 1), (3, 4, 8, false, current_timestamp, 1, 1)"),
                    List.of(
                            "id, price from article",
                            "id, total, bulkiest, large from basket",
                            "id, quantity, amount, article_id, " + GONE + " from purchase"),
                    Map.of(
                            "reprice",
                            actor -> actor.get(Article.class, 1).price = 10,
                            "buy more",
                            actor -> actor.get(Purchase.class, 1).quantity = 3,
                            "swap",
                            actor -> actor.get(Purchase.class, 2).article = actor.reference(Article.class, 1),
                            "restore",
                            actor -> actor.restore(Purchase.class, 3),
                            "import",
                            actor -> actor.bean(Purchases.class)
                                    .saveOrRestore(Identified.with(new Purchase(), 3, purchase -> {
                                        purchase.quantity = 7;
                                        purchase.article = actor.reference(Article.class, 1);
                                        purchase.basket = actor.reference(Basket.class, 1);
                                    })),
                            "reprice in bulk",
                            actor -> actor.bulk("update Article set price = 7 where price < 7"),
                            "double in bulk",
                            actor -> actor.bulk(
                                    "update Purchase set quantity = 2 * quantity where id = 1 and quantity < 3"),
                            "delete in bulk",
                            actor -> actor.bulk("delete from Purchase where id = 2 and article.id = 2"),
                            "insert in bulk",
                            actor -> actor.bulk(
                                    "insert into Purchase (id, quantity, amount, deletedByCascade, article.id, basket.id) values ("
                                            + actor.freshId + ", 6, 0, false, 1, 1)"),
                            "add",
                            actor -> actor.add(new Purchase(), purchase -> {
                                purchase.quantity = 5;
                                purchase.article = actor.reference(Article.class, 1);
                                purchase.basket = actor.reference(Basket.class, 1);
                            }))),
            new Scene(
                    "aisles",
                    List.of(
                            "aisle (id, name, path, parent_id) values (1, 'a', 'a', null), (2, 'b', 'ab', 1), (3, 'c', 'abc', 2), (4, 'd', 'd', null), (5, 'e', 'de', 4)"),
                    List.of("id, name, path, parent_id from aisle"),
                    Map.of(
                            "rename the root", actor -> actor.get(Aisle.class, 1).name = "x",
                            "rename the leaf", actor -> actor.get(Aisle.class, 3).name = "y",
                            "move one tree below the other",
                                    actor -> actor.get(Aisle.class, 1).parent = actor.reference(Aisle.class, 5),
                            "move the other below the one",
                                    actor -> actor.get(Aisle.class, 4).parent = actor.reference(Aisle.class, 3),
                            "add under the leaf",
                                    actor -> actor.add(new Aisle(), aisle -> {
                                        aisle.name = "z";
                                        aisle.parent = actor.reference(Aisle.class, 3);
                                    }))),
            new Scene(
                    "tasks",
                    List.of(
                            "task (id, done, size, points, most) values (1, false, 2, 3, 2), (2, true, 1, 4, 4)",
                            "step (id, done, points, deleted_by_cascade, task_id) values (1, false, 1, false, 1), (2, false, 2, false, 1), (3, true, 4, false, 2)"),
                    List.of(
                            "id, done, size, points, most from task",
                            "id, done, points, task_id, " + GONE + " from step"),
                    Map.of(
                            "finish one", actor -> actor.get(Step.class, 1).done = true,
                            "finish the other", actor -> actor.get(Step.class, 2).done = true,
                            "score", actor -> actor.get(Step.class, 1).points = 8,
                            "move", actor -> actor.get(Step.class, 1).task = actor.get(Task.class, 2),
                            "delete", actor -> actor.get(Step.class, 1).deletedAt = Instant.now(),
                            "add",
                                    actor -> actor.add(new Step(), step -> {
                                        step.points = 16;
                                        step.task = actor.get(Task.class, 1);
                                    }))));

    static final List<Scene> WITH_ROLLUPS = ALL.stream()
            .filter(scene -> Set.of("likes", "seats", "stock", "tasks").contains(scene.name()))
            .toList();
}
