package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.graph.Relationship;
import java.util.Collection;

/** The links of one relationship that came and went, each from left to right. */
public record LinkChange(Relationship relationship, Collection<Link> added, Collection<Link> removed) {}
