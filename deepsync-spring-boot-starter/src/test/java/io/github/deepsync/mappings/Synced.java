package io.github.deepsync.mappings;

import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.Syncable;
import jakarta.persistence.MappedSuperclass;
import java.time.Instant;

/** A value, and a soft delete that can be undone, for an entity with any kind of id. */
@MappedSuperclass
abstract class Synced {
    @Syncable
    boolean active = true;

    @SoftDeleteMarker
    Instant deletedAt;

    @DeletedByCascade
    boolean byCascade;
}
