package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;

/** A parent with more than three children is not counted anew here. */
@Uses(properties = "deepsync.rollups.recount-up-to=3")
class DifferencesTest extends Contract {
    @Entity(name = "Topic")
    static class Topic extends Deletable {
        @Version
        int version;

        @Rollup(function = Aggregate.COUNT, of = "votes")
        int n;

        @Rollup(function = Aggregate.SUM, of = "votes.points", where = "points > 0")
        long points;

        @Rollup(function = Aggregate.MAX, of = "votes.points")
        Integer best;

        @Rollup(function = Aggregate.COUNT, of = "votes", where = "points > 0")
        int positive;

        @Rollup(function = Aggregate.AVG, of = "votes.points", where = "points > 0")
        Double mean;

        /** No sum takes in the same values. */
        @Rollup(function = Aggregate.AVG, of = "votes.points", where = "points > 4")
        Double highMean;

        @OneToMany(mappedBy = "topic")
        List<Vote> votes = new ArrayList<>();
    }

    @Entity(name = "Vote")
    static class Vote extends Deletable {
        int points;

        @ManyToOne(fetch = FetchType.LAZY)
        Topic topic;
    }

    @BeforeEach
    void fill() {
        save(with(new Topic(), 1), with(new Topic(), 2));
        IntStream.rangeClosed(1, 6).forEach(id -> vote(id, 1, id));
        vote(7, 2, 7);
    }

    @OnEachDatabase
    void everyKindOfChangeIsFollowed() {
        assertThat(totals(1)).containsExactly(6, 21, 6);
        edit(Vote.class, 1, vote -> vote.points = -1);
        assertThat(totals(1)).containsExactly(6, 20, 6);
        edit(Vote.class, 2, vote -> vote.points = 9);
        assertThat(totals(1)).containsExactly(6, 27, 9);
        edit(Vote.class, 2, vote -> vote.topic = em.getReference(Topic.class, 2));
        assertThat(totals(1)).containsExactly(5, 18, 6);
        assertThat(totals(2)).containsExactly(2, 16, 9);
        deepSync.delete(Vote.class, 6);
        assertThat(totals(1)).containsExactly(4, 12, 5);
        remove(Vote.class, 3);
        assertThat(totals(1)).containsExactly(3, 9, 5);
        deepSync.restore(Vote.class, 6);
        assertThat(totals(1)).containsExactly(4, 15, 6);
    }

    @OnEachDatabase
    void twoWorkersWhoMakeTheSameChangeCountItOnce() {
        tx(() -> {
            Vote vote = find(Vote.class, 1);
            meanwhile(() -> find(Vote.class, 1).points = 4);
            vote.points = 4;
        });
        assertThat(totals(1)).containsExactly(6, 24, 6);
    }

    @OnEachDatabase
    void aWrongValueIsCorrectedByTheNextWriteToASmallParentAndByRepairOnALargeOne() {
        jdbc.update("update topic set n = n + 100");
        vote(8, 1, 1);
        vote(9, 2, 1);
        assertThat(column(Integer.class, "n", "topic")).containsExactly(107, 2);
        deepSync.repair();
        assertThat(column(Integer.class, "n", "topic")).containsExactly(7, 2);
    }

    @OnEachDatabase
    void aParentThatWasDeletedMeanwhileIsCountedAnewWhenItReturns() {
        deepSync.delete(Topic.class, 1);
        edit(Vote.class, 1, vote -> vote.points = 11);
        tx(() -> {
            find(Topic.class, 1).deletedAt = null;
            find(Vote.class, 2).points = 12;
        });
        assertThat(totals(1)).containsExactly(6, 41, 12);
    }

    @OnEachDatabase
    void allRollupsTakeOneUpdateAndOneVersion() {
        int version = find(Topic.class, 1).version;
        assertThat(app.statementsOf(() -> vote(8, 1, 50)))
                .filteredOn(sql -> sql.contains("update topic"))
                .hasSize(1);
        assertThat(totals(1)).containsExactly(7, 71, 50);
        assertThat(find(Topic.class, 1).version).isEqualTo(version + 1);
    }

    @OnEachDatabase
    void anAverageFollowsFromTheSumAndTheCountOrStaysIfNothingOfItChanged() {
        // Only a recount would notice this.
        jdbc.update("update vote set points = 105 where id = 5");

        vote(8, 1, 3);
        edit(Vote.class, 1, vote -> vote.points = -1);

        assertThat(find(Topic.class, 1).mean).isEqualTo(23.0 / 6);
        assertThat(find(Topic.class, 1).highMean).isEqualTo(5.5);

        vote(9, 1, 9);

        assertThat(find(Topic.class, 1).mean).isEqualTo(32.0 / 7);
        assertThat(find(Topic.class, 1).highMean).isEqualTo(40.0);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void aVoteTakesItsInsertOneLockAndOneUpdate() {

        assertThat(app.statementsOf(() -> vote(8, 1, 0))).hasSize(3);
    }

    private void vote(int id, int topic, int points) {
        tx(() -> em.persist(with(new Vote(), id, vote -> {
            vote.topic = em.getReference(Topic.class, topic);
            vote.points = points;
        })));
    }

    private List<Integer> totals(int id) {
        Topic topic = find(Topic.class, id);
        return List.of(topic.n, (int) topic.points, topic.best);
    }
}
