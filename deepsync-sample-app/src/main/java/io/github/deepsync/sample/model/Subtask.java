package io.github.deepsync.sample.model;

import io.github.deepsync.Syncable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Index;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;

@Entity
@Table(name = "subtasks", indexes = @Index(columnList = "task_id"))
public class Subtask extends BaseEntity implements Completable {

    @Syncable
    private boolean done;

    @ManyToOne(fetch = FetchType.LAZY, optional = false)
    private Task task;

    protected Subtask() {}

    public Subtask(String name, Task task, boolean done) {
        super(name);
        this.task = task;
        this.done = done;
    }

    @Override
    public boolean isDone() {
        return done;
    }

    @Override
    public void setDone(boolean done) {
        this.done = done;
    }

    public Task getTask() {
        return task;
    }
}
