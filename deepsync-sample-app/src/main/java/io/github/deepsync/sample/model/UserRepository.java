package io.github.deepsync.sample.model;

public interface UserRepository extends NamedRepository<User> {}
