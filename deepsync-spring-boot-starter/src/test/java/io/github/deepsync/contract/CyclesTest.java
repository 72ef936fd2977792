package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Agreement;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.UnsettledCascadeException;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Version;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

class CyclesTest extends Contract {

    /** A tree that syncs both ways. */
    @Entity(name = "Chore")
    static class Chore extends Identified {
        @Syncable(rule = Agreement.ALL)
        boolean done;

        @SyncTo
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Chore parent;
    }

    /** Any directed graph. */
    @Entity(name = "Node")
    static class Node extends Deletable {
        @Version
        int version;

        @Syncable
        int colour;

        @Syncable(rule = Agreement.ANY)
        boolean lit;

        @SyncFrom
        @ManyToMany
        Set<Node> sources = new HashSet<>();
    }

    @Entity(name = "Twin")
    static class Twin extends Identified {
        @Syncable(rule = Agreement.MIRROR)
        int colour;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Twin other;
    }

    /** Takes its value from above and from below. */
    @Entity(name = "Rung")
    static class Rung extends Identified {
        @Syncable
        int colour;

        @SyncTo
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Rung above;
    }

    @OnEachDatabase
    void aChangeInATreeGoesUpAndDownButNeverTurnsBack() {
        chores();

        edit(Chore.class, 2, chore -> chore.done = true);
        assertThat(ids("chore where done")).containsExactly(2, 4, 5);

        edit(Chore.class, 3, chore -> chore.done = true);
        assertThat(ids("chore where done")).containsExactly(1, 2, 3, 4, 5);

        edit(Chore.class, 4, chore -> chore.done = false);
        assertThat(ids("chore where done")).containsExactly(3, 5);
    }

    @OnEachDatabase
    void anOpenChoreUnderADoneOneReopensItAndStaysOpen() {
        chores();
        edit(Chore.class, 1, chore -> chore.done = true);

        edit(Chore.class, 3, parent -> em.persist(with(new Chore(), 6, chore -> chore.parent = parent)));

        assertThat(ids("chore where done")).containsExactly(2, 4, 5);
    }

    @OnEachDatabase
    void twoVotesThatDifferLeaveTheRowAsItIs() {
        Rung top = with(new Rung(), 1);
        Rung middle = with(new Rung(), 2, rung -> rung.above = top);
        save(top, middle, with(new Rung(), 3, rung -> rung.above = middle));

        tx(() -> {
            find(Rung.class, 1).colour = 7;
            find(Rung.class, 3).colour = 8;
        });

        assertThat(column(Integer.class, "colour", "rung")).containsExactly(7, 0, 8);
    }

    @OnEachDatabase
    void aChangeGoesRoundARingOnce() {
        nodes(3, "1>2", "2>3", "3>1");

        edit(Node.class, 1, node -> node.colour = 5);

        assertThat(column(Integer.class, "colour", "node")).containsExactly(5, 5, 5);
        assertThat(column(Integer.class, "version", "node")).containsExactly(1, 1, 1);
    }

    @OnEachDatabase
    void aRowWaitsForTheLongerOfTwoPaths() {
        nodes(5, "1>2", "2>3", "3>4", "1>4", "4>5");

        edit(Node.class, 1, node -> node.colour = 5);

        assertThat(ids("node where colour = 5 and version = 1")).containsExactly(1, 2, 3, 4, 5);
    }

    @OnEachDatabase
    void anAgreementThatHeldPartWayLeavesNoTrace() {
        // Node 5 sees nodes 1 and 4 agree on 7, until the change of node 2 has come down to node 4.
        nodes(6, "2>3", "3>4", "1>5", "4>5", "5>6");
        jdbc.update("update node set colour = 7 where id = 4");
        jdbc.update("update node set colour = 3 where id = 6");

        tx(() -> {
            find(Node.class, 1).colour = 7;
            find(Node.class, 2).colour = 9;
        });

        assertThat(column(Integer.class, "colour", "node")).containsExactly(7, 9, 9, 9, 0, 3);
        assertThat(ids("node where version = 0")).containsExactly(5, 6);
    }

    @OnEachDatabase
    void aRingIsDeletedAndRestoredWhole() {
        nodes(4, "1>2", "2>3", "3>1", "3>4");

        assertThat(deepSync.delete(Node.class, 1).count(Node.class)).isEqualTo(3);
        assertThat(deepSync.restore(Node.class, 1).count(Node.class)).isEqualTo(3);

        assertThat(ids("node where deleted_at is null and not deleted_by_cascade"))
                .containsExactly(1, 2, 3, 4);
    }

    @OnEachDatabase
    void aCascadeThatCanNeverSettleFailsAndNamesTheCycle() {
        Twin first = with(new Twin(), 1, twin -> twin.colour = 1);
        Twin second = with(new Twin(), 2, twin -> twin.colour = 2);
        save(first, second);

        assertThat(failure(
                        UnsettledCascadeException.class,
                        () -> tx(() -> {
                            find(Twin.class, 1).other = find(Twin.class, 2);
                            find(Twin.class, 2).other = find(Twin.class, 1);
                        })))
                .hasMessageContainingAll("Twin.colour [1, 2]", "Twin -> Twin");
        assertThat(ids("twin where other_id is null")).containsExactly(1, 2);
    }

    /** 1 has 2 and 3, and 2 has 4 and 5. */
    private void chores() {
        Chore root = with(new Chore(), 1);
        Chore branch = with(new Chore(), 2, chore -> chore.parent = root);
        save(
                root,
                branch,
                with(new Chore(), 3, chore -> chore.parent = root),
                with(new Chore(), 4, chore -> chore.parent = branch),
                with(new Chore(), 5, chore -> chore.parent = branch));
    }

    private void nodes(int count, String... edges) {
        save(IntStream.rangeClosed(1, count)
                .mapToObj(id -> with(new Node(), id))
                .toArray());
        for (String edge : edges) {
            jdbc.update(
                    "insert into node_sources (sources_id, node_id) values (?, ?)",
                    edge.charAt(0) - '0',
                    edge.charAt(2) - '0');
        }
    }
}
