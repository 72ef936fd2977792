package io.github.deepsync.sample.model;

/** Something that is done or open. */
public interface Completable {

    boolean isDone();

    void setDone(boolean done);
}
