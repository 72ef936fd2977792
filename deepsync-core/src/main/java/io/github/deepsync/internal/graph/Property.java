package io.github.deepsync.internal.graph;

/**
 * An attribute that a cascade reads or writes.
 *
 * @param path its name, dotted inside an embeddable
 */
public record Property(EntityType owner, String path) {

    @Override
    public String toString() {
        return owner + "." + path;
    }
}
