package io.github.deepsync.sample.model;

public interface SubtaskRepository extends NamedRepository<Subtask> {}
