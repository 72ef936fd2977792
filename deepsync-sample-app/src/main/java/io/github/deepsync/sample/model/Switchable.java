package io.github.deepsync.sample.model;

/** Something that is active or not. */
public interface Switchable {

    boolean isActive();

    void setActive(boolean active);
}
