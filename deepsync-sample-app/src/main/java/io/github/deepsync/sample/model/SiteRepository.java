package io.github.deepsync.sample.model;

public interface SiteRepository extends NamedRepository<Site> {}
