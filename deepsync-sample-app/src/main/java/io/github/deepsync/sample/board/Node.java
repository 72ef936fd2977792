package io.github.deepsync.sample.board;

import java.util.Set;

/**
 * One row at one moment.
 *
 * @param value what it holds, apart from being deleted or not
 * @param targets the keys of the rows that follow it
 */
public record Node(
        Kind kind, long id, String name, String value, boolean deleted, boolean byCascade, Set<String> targets) {

    public String key() {
        return kind.key(id);
    }

    public String state() {
        return deleted ? "deleted" : value;
    }

    /** Whether it was deleted directly. What went with it comes back with it. */
    public boolean inTrash() {
        return deleted && !byCascade;
    }
}
