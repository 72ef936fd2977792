package io.github.deepsync.support;

import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import jakarta.persistence.MappedSuperclass;
import java.time.Instant;

/** A row with {@code @Deleted}, whose delete can be undone. */
@MappedSuperclass
public abstract class Trashable extends Identified {

    @Deleted
    public Instant deletedAt;

    @DeletedByCascade
    public boolean deletedByCascade;
}
