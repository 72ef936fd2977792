package io.github.deepsync.internal.keys;

/** Two linked rows, in the direction of some route. */
public record Link(Key from, Key to) {

    public Link reverse() {
        return new Link(to, from);
    }
}
