package io.github.deepsync.support;

import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SoftDeleteMarker;
import jakarta.persistence.MappedSuperclass;
import java.time.Instant;

/** The two columns of a soft delete that can be undone. */
@MappedSuperclass
public abstract class Deletable extends Identified {

    @SoftDeleteMarker
    public Instant deletedAt;

    @DeletedByCascade
    public boolean deletedByCascade;
}
