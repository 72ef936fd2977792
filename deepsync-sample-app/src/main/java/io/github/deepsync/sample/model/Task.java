package io.github.deepsync.sample.model;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.Computed;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import java.util.ArrayList;
import java.util.List;

/** Is done when all its subtasks are. Completing it completes them, since the relationship syncs both ways. */
@Entity
@Table(name = "tasks")
public class Task extends BaseEntity implements Completable {

    @Syncable(rule = Agreement.ALL)
    private boolean done;

    @Rollup(function = Aggregate.COUNT, of = "subtasks", where = "done = true")
    private int finished;

    @Rollup(function = Aggregate.COUNT, of = "subtasks", where = "done = false")
    private int remaining;

    @Enumerated(EnumType.STRING)
    @Computed("case when finished = 0 then WAITING when remaining = 0 then FINISHED else STARTED end")
    private Progress progress = Progress.WAITING;

    @SyncTo(onDelete = DeleteRule.CASCADE)
    @SyncFrom
    @OneToMany(mappedBy = "task")
    private List<Subtask> subtasks = new ArrayList<>();

    protected Task() {}

    public Task(String name) {
        super(name);
    }

    @Override
    public boolean isDone() {
        return done;
    }

    @Override
    public void setDone(boolean done) {
        this.done = done;
    }

    public int getFinished() {
        return finished;
    }

    public int getRemaining() {
        return remaining;
    }

    public Progress getProgress() {
        return progress;
    }

    public List<Subtask> getSubtasks() {
        return subtasks;
    }
}
