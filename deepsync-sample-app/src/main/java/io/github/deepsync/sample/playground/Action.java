package io.github.deepsync.sample.playground;

import io.github.deepsync.sample.board.Node;
import java.util.List;

/** What a visitor can do to a row. */
public enum Action {
    ACTIVATE("Activate"),
    DEACTIVATE("Deactivate"),
    COMPLETE("Complete"),
    REOPEN("Reopen"),
    REPRICE("Re-price"),
    DELETE("Delete"),
    RESTORE("Restore");

    private final String label;

    Action(String label) {
        this.label = label;
    }

    public String label() {
        return label;
    }

    /** Those that would change a row. */
    static List<Action> on(Node node) {
        if (node.deleted()) {
            return List.of(RESTORE);
        }
        return switch (node.kind()) {
            case SITE, USER, POST -> List.of(node.value().equals("active") ? DEACTIVATE : ACTIVATE, DELETE);
            case TASK, SUBTASK -> List.of(node.value().equals("done") ? REOPEN : COMPLETE, DELETE);
            case DIAMOND -> List.of(REPRICE, DELETE);
            case TAG, RING -> List.of(DELETE);
        };
    }
}
