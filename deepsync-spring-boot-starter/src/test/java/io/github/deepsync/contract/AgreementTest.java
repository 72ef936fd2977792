package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Agreement;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.FlushMode;
import org.hibernate.Session;

class AgreementTest extends Contract {

    /** Completes with its last subtask, and reopens with any. Completing it completes them all. */
    @Entity(name = "Task")
    static class Task extends Deletable {
        @Syncable(rule = Agreement.ALL)
        boolean done;

        @Syncable(rule = Agreement.ANY)
        Boolean urgent;

        @SyncTo(properties = "done")
        @SyncFrom
        @OneToMany(mappedBy = "task")
        List<Subtask> subtasks = new ArrayList<>();
    }

    @Entity(name = "Subtask")
    static class Subtask extends Deletable {
        @Syncable
        boolean done;

        @Syncable
        Boolean urgent;

        @ManyToOne(fetch = FetchType.LAZY)
        Task task;
    }

    /** Follows its steps one way, by the default rule. */
    @Entity(name = "Goal")
    static class Goal extends Deletable {
        @Syncable
        boolean reached;
    }

    @Entity(name = "Step")
    static class Step extends Deletable {
        @Syncable(name = "reached")
        boolean taken;

        @SyncTo
        @ManyToOne(fetch = FetchType.LAZY)
        Goal goal;
    }

    @Entity(name = "Shop")
    static class Shop extends Deletable {
        @Syncable
        String region;
    }

    @Entity(name = "Shelf")
    static class Shelf extends Deletable {
        @Syncable(rule = Agreement.MIRROR)
        String region;

        @SyncFrom(onDelete = DeleteRule.IGNORE)
        @ManyToOne(fetch = FetchType.LAZY)
        Shop shop;
    }

    @Entity(name = "Sign")
    static class Sign {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Integer id;

        @Syncable(rule = Agreement.MIRROR)
        String region;

        @SyncFrom
        @OneToOne
        Shelf shelf;
    }

    @OnEachDatabase
    void aGoalIsReachedWithItsThirdStepAndNotBefore() {
        goalWithThreeSteps();
        for (int step = 1; step <= 3; step++) {
            assertThat(ids("goal where reached")).isEmpty();
            edit(Step.class, step, each -> each.taken = true);
        }
        assertThat(ids("goal where reached")).containsExactly(1);

        edit(Step.class, 1, step -> step.taken = false);
        assertThat(ids("goal where reached")).containsExactly(1);
    }

    @OnEachDatabase
    void aGoalIsDeletedWithItsThirdStepAndNotBefore() {
        goalWithThreeSteps();
        for (int step = 1; step <= 3; step++) {
            assertThat(ids("goal where deleted_at is null")).containsExactly(1);
            edit(Step.class, step, each -> each.deletedAt = Instant.now());
        }
        assertThat(ids("goal where deleted_at is null")).isEmpty();
    }

    @OnEachDatabase
    void completingATaskCompletesItsSubtasks() {
        task(1, false, false);

        edit(Task.class, 1, task -> task.done = true);

        assertThat(ids("subtask where done")).containsExactly(11, 12);
    }

    @OnEachDatabase
    void reopeningASubtaskReopensTheTaskButNotItsSiblings() {
        task(1, true, true);

        edit(Subtask.class, 11, subtask -> subtask.done = false);

        assertThat(ids("task where done")).isEmpty();
        assertThat(ids("subtask where done")).containsExactly(12);
    }

    @OnEachDatabase
    void aQueryBeforeTheCommitSeesTheTaskComplete() {
        task(1, true, false);

        edit(Subtask.class, 12, subtask -> {
            subtask.done = true;
            assertThat(em.createQuery("select done from Task", Boolean.class).getResultList())
                    .containsExactly(true);
        });
    }

    @OnEachDatabase
    void allFollowsSubtasksThatComeAndGo() {
        task(1, true, false);

        deepSync.delete(Subtask.class, 12);
        assertThat(ids("task where done")).containsExactly(1);

        deepSync.restore(Subtask.class, 12);
        assertThat(ids("task where done")).isEmpty();

        remove(Subtask.class, 12);
        assertThat(ids("task where done")).containsExactly(1);

        edit(Task.class, 1, task -> em.persist(with(new Subtask(), 13, subtask -> subtask.task = task)));
        assertThat(ids("task where done")).isEmpty();
        assertThat(ids("subtask where done")).containsExactly(11);
    }

    @OnEachDatabase
    void movingASubtaskJudgesBothTasks() {
        task(1, true, false);
        task(2, true);

        edit(Subtask.class, 12, subtask -> subtask.task = em.getReference(Task.class, 2));

        assertThat(ids("task where done")).containsExactly(1);
    }

    @OnEachDatabase
    void aRowWithNoVotersKeepsItsValue() {
        task(1, false);

        remove(Subtask.class, 11);

        assertThat(column(Boolean.class, "done", "task")).containsExactly(false);
    }

    @OnEachDatabase
    void anyIsTrueWhileOneVoterIsAndCountsNullAsFalse() {
        task(1, false, false);
        assertThat(column(Boolean.class, "urgent", "task")).containsExactly(false);

        edit(Subtask.class, 11, subtask -> subtask.urgent = true);
        assertThat(column(Boolean.class, "urgent", "task")).containsExactly(true);

        edit(Subtask.class, 11, subtask -> subtask.urgent = null);
        assertThat(column(Boolean.class, "urgent", "task")).containsExactly(false);
    }

    @OnEachDatabase
    void aMirrorFollowsInsertsMovesAndRestores() {
        shops();
        edit(Shop.class, 1, shop -> em.persist(with(new Shelf(), 1, shelf -> shelf.shop = shop)));
        assertThat(column(String.class, "region", "shelf")).containsExactly("north");

        edit(Shelf.class, 1, shelf -> shelf.shop = em.getReference(Shop.class, 2));
        assertThat(column(String.class, "region", "shelf")).containsExactly("south");

        deepSync.delete(Shelf.class, 1);
        edit(Shop.class, 2, shop -> shop.region = "east");
        assertThat(column(String.class, "region", "shelf")).containsExactly("south");
        deepSync.restore(Shelf.class, 1);
        assertThat(column(String.class, "region", "shelf")).containsExactly("east");
    }

    @OnEachDatabase
    void anIdentityInsertIsJudgedBeforeTheNextQuery() {
        save(with(new Shelf(), 1, shelf -> shelf.region = "west"));

        tx(() -> {
            Sign sign = sign();
            assertThat(em.createQuery("select region from Sign", String.class).getResultList())
                    .containsExactly("west");
            assertThat(sign.region).isEqualTo("west");
        });
    }

    @OnEachDatabase
    void anIdentityInsertIsJudgedEvenIfNothingEverFlushes() {
        save(with(new Shelf(), 1, shelf -> shelf.region = "west"));

        tx(() -> {
            em.unwrap(Session.class).setHibernateFlushMode(FlushMode.MANUAL);
            sign();
            em.clear();
        });

        assertThat(column(String.class, "region", "sign")).containsExactly("west");
    }

    private Sign sign() {
        Sign sign = new Sign();
        sign.shelf = find(Shelf.class, 1);
        em.persist(sign);
        return sign;
    }

    private void shops() {
        save(with(new Shop(), 1, shop -> shop.region = "north"), with(new Shop(), 2, shop -> shop.region = "south"));
    }

    private void goalWithThreeSteps() {
        Goal goal = with(new Goal(), 1);
        save(
                goal,
                with(new Step(), 1, step -> step.goal = goal),
                with(new Step(), 2, step -> step.goal = goal),
                with(new Step(), 3, step -> step.goal = goal));
    }

    /** Task 1 gets subtasks 11, 12 and so on. */
    private void task(int id, boolean... done) {
        tx(() -> {
            Task task = with(new Task(), id);
            em.persist(task);
            for (int i = 0; i < done.length; i++) {
                Subtask subtask = with(new Subtask(), 10 * id + i + 1, each -> each.task = task);
                subtask.done = done[i];
                em.persist(subtask);
            }
        });
    }
}
