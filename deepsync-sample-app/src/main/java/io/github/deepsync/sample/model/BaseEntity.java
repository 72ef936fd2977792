package io.github.deepsync.sample.model;

import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import jakarta.persistence.Column;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.Version;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What the sample's entities have in common. DeepSync needs no base class, but reads the annotations of one. */
@MappedSuperclass
public abstract class BaseEntity {

    @Id
    @GeneratedValue
    private Long id;

    @Version
    private int version;

    @Column(nullable = false)
    private String name;

    @Deleted
    private @Nullable Instant deletedAt;

    @DeletedByCascade
    private boolean deletedByCascade;

    protected BaseEntity() {}

    protected BaseEntity(String name) {
        this.name = name;
    }

    public Long getId() {
        return id;
    }

    public int getVersion() {
        return version;
    }

    public String getName() {
        return name;
    }

    public boolean isDeleted() {
        return deletedAt != null;
    }

    public boolean isDeletedByCascade() {
        return deletedByCascade;
    }
}
