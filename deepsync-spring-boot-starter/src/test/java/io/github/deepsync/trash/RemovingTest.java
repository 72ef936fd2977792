package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.RowNotFoundException;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import io.github.deepsync.trash.Forum.Banner;
import io.github.deepsync.trash.Forum.Poll;
import io.github.deepsync.trash.Forum.Tag;
import io.github.deepsync.trash.Forum.Tags;
import io.github.deepsync.trash.Forum.Topic;
import io.github.deepsync.trash.Forum.Topics;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.data.domain.Pageable;

@Uses(model = Forum.class)
class RemovingTest extends Contract {
    private Topics topics;

    @BeforeEach
    void fill() {
        save(Forum.rows());
        topics = app.bean(Topics.class);
    }

    @OnEachDatabase
    void everyWayOfDeletingIsSoftKeepsEveryLinkAndCanBeRestored() {
        List<Runnable> ways = List.of(
                () -> topics.deleteById(1),
                () -> topics.delete(with(new Topic(), 1)),
                () -> topics.deleteByName("first"),
                () -> topics.deleteAllById(List.of(1, 77)),
                () -> topics.deleteAllByIdInBatch(List.of(1)),
                () -> topics.deleteAllInBatch(topics.findByName("first")),
                topics::deleteAllInBatch,
                topics::deleteAll,
                () -> tx(() -> em.remove(em.getReference(Topic.class, 1))),
                () -> deepSync.deleteAll(Topic.class, List.of(1, 77)));
        for (Runnable way : ways) {
            String which = "way " + ways.indexOf(way);
            way.run();
            assertThat(live()).as(which).containsOnly(0);
            assertThat(Stream.of(
                                    "topic where id = 1 and deleted_by = 'ann'",
                                    "reply where deleted_by = 'ann'",
                                    "poll where deleted_by = 'ann'")
                            .map(this::count))
                    .as(which)
                    .containsExactly(1, 2, 2);

            topics.restoreById(1);
            assertThat(live()).as(which).containsExactly(1, 2, 2, 1, 1);
            assertThat(Stream.of(
                                    "topic where name = 'first' and deleted_by is null and size = 2",
                                    "visit",
                                    "topic_notes",
                                    "in_set",
                                    "in_bag",
                                    "in_list",
                                    "reply where deleted_by is null")
                            .map(this::count))
                    .as(which)
                    .containsExactly(1, 1, 1, 2, 2, 2, 2);
        }
    }

    @OnEachDatabase
    void onlyAPurgeDestroysAndItTakesWhatCannotBeSoftDeleted() {
        topics.deleteById(1);
        topics.purgeById(1);

        assertThat(Stream.of("reply", "poll", "visit", "banner", "in_set", "topic_notes")
                        .map(this::count))
                .containsOnly(0);
        assertThat(ids("tag")).containsExactly(1, 2, 3);
    }

    @OnEachDatabase
    void anOrphanIsSoftDeletedKeepsItsKeyAndDoesNotComeBackWithItsOwner() {
        edit(Topic.class, 1, topic -> topic.polls.removeIf(poll -> poll.id == 1));
        topics.deleteById(1);
        topics.restoreById(1);

        assertThat(ids("poll where topic_id = 1 and deleted_at is not null")).containsExactly(1);
        deepSync.restore(Poll.class, 1);
        edit(Topic.class, 1, topic -> assertThat(topic.polls).hasSize(2));
    }

    @OnEachDatabase
    void aReplacedOneToOneIsSoftDeletedWhicheverSideHasTheKey() {
        edit(Topic.class, 1, topic -> {
            topic.banner = with(new Banner(), 2, banner -> banner.topic = topic);
            topic.badge = with(new Tag(), 8);
        });

        assertThat(ids("banner where deleted_at is not null")).containsExactly(1);
        assertThat(ids("tag where deleted > 0")).containsExactly(9);
        assertThat(find(Topic.class, 1).banner.id).isEqualTo(2);
    }

    @OnEachDatabase
    void persistTakesARemoveBack() {
        edit(Topic.class, 1, topic -> {
            em.remove(topic);
            em.persist(topic);
        });

        assertThat(live()).doesNotContain(0);
    }

    @OnEachDatabase
    void editingReplacingOrMergingACollectionKeepsItsHiddenLinks() {
        deepSync.delete(Tag.class, 2);
        deepSync.delete(Poll.class, 2);

        edit(Topic.class, 1, topic -> Stream.of(topic.set, topic.bag, topic.list)
                .forEach(tags -> tags.add(find(Tag.class, 3))));
        edit(Topic.class, 1, topic -> {
            topic.set = new HashSet<>(topic.set);
            topic.bag = new ArrayList<>(topic.bag);
            topic.list = new ArrayList<>(topic.list);
        });
        Topic form = find(Topic.class, 1);
        form.set = new HashSet<>();
        form.bag = new ArrayList<>();
        form.list = new ArrayList<>();
        form.polls = new ArrayList<>();
        topics.save(form);
        deepSync.restoreAll(Tag.class, List.of(2));

        edit(Topic.class, 1, topic -> Stream.of(topic.set, topic.bag, topic.list)
                .forEach(tags -> assertThat(tags)
                        .filteredOn(Objects::nonNull)
                        .extracting(tag -> tag.id)
                        .containsExactly(2)));
        assertThat(ids("poll where topic_id = 1 and deleted_at is not null")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void aMergeOntoADeletedRowFailsOutsideWithDeleted() {
        Topic copy = find(Topic.class, 2);
        topics.deleteById(2);

        assertThat(failure(RowNotFoundException.class, () -> topics.save(copy)))
                .hasMessageContaining("Topic [2] is deleted");
        assertThat(ids("topic where deleted_at is null")).containsExactly(1);

        deepSync.withDeleted(() -> topics.save(copy));
        assertThat(ids("topic where deleted_at is null and deleted_by is null")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void aUniqueNameCanBeDeletedAndUsedAgainAndAgain() {
        Tags tags = app.bean(Tags.class);
        for (int id = 11; id <= 13; id++) {
            tags.deleteById(id - 1);
            tags.save(with(new Tag(), id, tag -> tag.name = "java"));
        }

        assertThatThrownBy(() -> tags.save(with(new Tag(), 14, tag -> tag.name = "java")))
                .isInstanceOf(DataIntegrityViolationException.class);
        assertThat(tags.findDeleted(Pageable.unpaged()))
                .extracting(tag -> tag.id)
                .containsExactlyInAnyOrder(11, 12);
        assertThat(Instant.EPOCH.plus(
                        column(Long.class, "deleted", "tag where id = 11").get(0), ChronoUnit.MICROS))
                .isCloseTo(Instant.now(), within(1, ChronoUnit.MINUTES));
    }

    @OnEachDatabase
    void deletingManyRootsTakesStatementsByBatch() {
        jdbc.update("insert into topic (id, size, deleted_by_cascade) select n + 2, 0, false from "
                + app.server.numbers(1000));

        assertThat(app.statementsOf(() -> topics.deleteAllById(
                        IntStream.rangeClosed(1, 1000).boxed().toList())))
                .hasSizeLessThan(50);
        assertThat(count("topic where deleted_at is null")).isEqualTo(2);
    }

    @OnEachDatabase
    void anEntityOrACollectionAsTheIdIsToldWhatToCall() {
        assertThat(failure(InvalidSyncRequestException.class, () -> deepSync.delete(Topic.class, new Topic())))
                .hasMessageContaining("Pass the entity's id");
        assertThat(failure(InvalidSyncRequestException.class, () -> deepSync.restore(Topic.class, List.of(1))))
                .hasMessageContaining("restoreAll");
    }

    private Stream<Integer> live() {
        return Stream.of(
                        "topic where id = 1 and deleted_at is null",
                        "reply where deleted_at is null",
                        "poll where deleted_at is null",
                        "banner where deleted_at is null",
                        "tag where id = 9 and deleted = 0")
                .map(this::count);
    }
}
