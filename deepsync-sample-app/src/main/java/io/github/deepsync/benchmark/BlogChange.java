package io.github.deepsync.benchmark;

import io.github.deepsync.benchmark.Entities.Content;
import java.time.Instant;

/** The three changes that go from a site to its members and their posts, each spelled out for every way to make it. */
enum BlogChange {
    VALUE("active = false", "%1$s.active and %1$s.deleted_at is null", "not active"),
    DELETE("deleted_at = now(), by_cascade = true", "%1$s.deleted_at is null", "deleted_at is not null and by_cascade"),
    RESTORE("deleted_at = null, by_cascade = false", "%1$s.by_cascade", "deleted_at is null and version = 2");

    /** The SQL that makes the change. */
    final String assignment;

    /** The SQL condition on a row that has been changed. */
    final String result;

    private final String pending;

    BlogChange(String assignment, String pending, String result) {
        this.assignment = assignment;
        this.pending = pending;
        this.result = result;
    }

    /** The SQL condition on a row that has yet to be changed. */
    String pending(String alias) {
        return pending.formatted(alias);
    }

    /** The SQL condition on a member {@code m} that must follow a site. */
    String follows(String site) {
        String member =
                "m.id in (select member_id from member_sites where sites_id = " + site + ") and " + pending("m");
        return this == RESTORE
                ? member
                : member
                        + " and not exists (select 1 from member_sites l join site s on s.id = l.sites_id where l.member_id = m.id and "
                        + pending("s") + ")";
    }

    void applyTo(Content row, boolean byCascade) {
        if (this == VALUE) {
            row.active = false;
        } else {
            row.deletedAt = this == DELETE ? Instant.now() : null;
            row.byCascade = this == DELETE && byCascade;
        }
    }
}
