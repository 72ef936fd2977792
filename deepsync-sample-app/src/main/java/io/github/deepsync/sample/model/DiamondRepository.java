package io.github.deepsync.sample.model;

public interface DiamondRepository extends NamedRepository<Diamond> {}
