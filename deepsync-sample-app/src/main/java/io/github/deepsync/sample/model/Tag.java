package io.github.deepsync.sample.model;

import jakarta.persistence.Entity;
import jakarta.persistence.Table;

/** Is deleted with the last of its posts. */
@Entity
@Table(name = "tags")
public class Tag extends BaseEntity {

    protected Tag() {}

    public Tag(String name) {
        super(name);
    }
}
