package io.github.deepsync.internal.runtime;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.SyncReport;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.report.Report;
import io.github.deepsync.internal.report.SyncLog;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.RowAuditor;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.Path;
import jakarta.persistence.criteria.Root;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.exception.ConstraintViolationException;

/** The soft-deleted rows of a type and its subtypes. */
public final class Trash {
    /** Each root may have many rows below it, and a cascade holds their keys. */
    private static final int MOST_ROOTS = 500;

    /** Gives each step a session with a transaction: the caller's, or a short one of its own. */
    public interface Transactions {
        <T> T run(Function<? super Operations, T> step);
    }

    private final Class<?> type;
    private final List<MappedEntity> entities;
    private final Settings settings;
    private final SyncLog log;

    Trash(Class<?> type, List<MappedEntity> entities, Settings settings) {
        this.type = type;
        this.entities = entities;
        this.settings = settings;
        this.log = new SyncLog(settings);
    }

    /** Whether the type has {@code @Deleted}. */
    public boolean takesRemoves() {
        return !entities.isEmpty()
                && entities.stream().allMatch(entity -> entity.type().hasTrash());
    }

    /** The condition that picks the rows which were deleted directly, for a query within {@code withDeleted}. */
    public jakarta.persistence.criteria.Predicate deletedDirectly(Root<?> root, CriteriaBuilder builder) {
        MappedEntity entity = entities.isEmpty() ? null : entities.get(0);
        Attribute marker = entity == null || entity.hidden() ? null : entity.markerAttribute();
        if (entity == null || marker == null) {
            throw new InvalidSyncRequestException("No query can list the deleted rows of " + type.getSimpleName()
                    + ". Give it @Deleted, in place of any other style of soft delete.");
        }
        Path<Object> mark = path(root, marker);
        Object live = entity.requireMarker().liveValue();
        jakarta.persistence.criteria.Predicate deleted =
                marker.requireColumn().storesAsNull(live) ? builder.isNotNull(mark) : builder.notEqual(mark, live);
        Attribute flag = entity.flag();
        return flag == null
                ? deleted
                : builder.and(
                        deleted, builder.or(builder.isNull(path(root, flag)), builder.equal(path(root, flag), false)));
    }

    /**
     * Purges what was deleted before a time.
     *
     * @param separate whether each step has a transaction of its own, and so can fail alone
     */
    public SyncReport purgeBefore(Instant time, Transactions transactions, boolean separate) {
        List<MappedEntity> timed = entities.stream()
                .filter(entity -> entity.marker() != null && !entity.marker().isBoolean())
                .toList();
        if (timed.isEmpty()) {
            throw new InvalidSyncRequestException(
                    type.getSimpleName()
                            + " has no marker that tells when a row was deleted. Put @Deleted on a date, a time or a long, or call purgeAll.");
        }
        Report report = new Report();
        for (MappedEntity entity : timed) {
            long done = 0;
            Key next = null;
            do {
                Key after = next;
                RowAuditor.Page page = transactions.run(operations -> operations.findTrash(entity.type(), time, after));
                for (List<Key> batch : Batches.of(page.keys(), Math.min(MOST_ROOTS, settings.batchSize()))) {
                    purge(
                            batch,
                            keys -> attempt(entity.type(), keys, time, report, transactions, separate),
                            entity.type());
                    done += batch.size();
                    log.line("Purging the trash of " + entity.type() + ": " + done + " rows looked at, "
                            + report.count(Object.class) + " purged in all");
                }
                next = page.next();
            } while (next != null);
        }
        return report;
    }

    /** A batch that meets an obstacle is halved, until the roots that must stay are found. */
    private void purge(List<Key> keys, Function<List<Key>, Optional<String>> attempt, EntityType root) {
        attempt.apply(keys).ifPresent(obstacle -> {
            if (keys.size() == 1) {
                log.line("Left " + root + " " + IdFormat.of(keys) + " in the trash: " + obstacle);
            } else {
                Batches.of(keys, (keys.size() + 1) / 2).forEach(half -> purge(half, attempt, root));
            }
        });
    }

    /** Only the database knows of a key in an element collection, or in a table that no entity maps. */
    private static Optional<String> attempt(
            EntityType root, List<Key> keys, Instant time, Report report, Transactions transactions, boolean separate) {
        try {
            return transactions.run(operations -> operations.purgeTrash(root, keys, time, report));
        } catch (RuntimeException failure) {
            if (!separate
                    || Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                            .noneMatch(ConstraintViolationException.class::isInstance)) {
                throw failure;
            }
            return transactions.run(operations -> {
                if (keys.size() == 1) {
                    operations.leaveInTrash(root, keys, report);
                }
                return Optional.of("a constraint of the database refuses it");
            });
        }
    }

    private static Path<Object> path(Root<?> root, Attribute attribute) {
        Path<Object> path = null;
        for (String step : attribute.path().split("\\.", -1)) {
            path = (path == null ? root : path).get(step);
        }
        return Objects.requireNonNull(path);
    }
}
