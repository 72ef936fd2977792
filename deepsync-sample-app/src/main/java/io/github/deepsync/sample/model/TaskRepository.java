package io.github.deepsync.sample.model;

public interface TaskRepository extends NamedRepository<Task> {}
