package io.github.deepsync.sample.model;

/** How far a task has come. */
public enum Progress {
    WAITING,
    STARTED,
    FINISHED
}
