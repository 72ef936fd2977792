package io.github.deepsync.sample.model;

import io.github.deepsync.Agreement;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import jakarta.persistence.Entity;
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

    public List<Subtask> getSubtasks() {
        return subtasks;
    }
}
