package io.github.deepsync.internal.graph;

import io.github.deepsync.DeleteRule;

/** What a {@link DeleteRule} means. The engine reads these, and never the rule itself. */
public record DeleteTraits(Effect effect, boolean needsEveryVoter, boolean isPhysical) {
    /** What the deletion of a source does to its targets. */
    public enum Effect {
        NOTHING,
        DELETES_THEM,
        IS_REFUSED
    }

    public static DeleteTraits of(DeleteRule rule) {
        return switch (rule) {
            case CASCADE -> new DeleteTraits(Effect.DELETES_THEM, true, false);
            case ALWAYS -> new DeleteTraits(Effect.DELETES_THEM, false, false);
            case PURGE -> new DeleteTraits(Effect.DELETES_THEM, true, true);
            case RESTRICT -> new DeleteTraits(Effect.IS_REFUSED, false, false);
            case IGNORE -> new DeleteTraits(Effect.NOTHING, false, false);
            case DEFAULT -> throw new IllegalArgumentException("The mapping has yet to say what DEFAULT stands for");
        };
    }

    /** Whether a deleted source matters to its targets at all. */
    public boolean matters() {
        return switch (effect) {
            case DELETES_THEM, IS_REFUSED -> true;
            case NOTHING -> false;
        };
    }

    public boolean cascades() {
        return switch (effect) {
            case DELETES_THEM -> true;
            case IS_REFUSED, NOTHING -> false;
        };
    }

    public boolean restricts() {
        return switch (effect) {
            case IS_REFUSED -> true;
            case DELETES_THEM, NOTHING -> false;
        };
    }

    /** Whether a target goes with this source, whatever its other sources say. */
    public boolean overridesVote() {
        return cascades() && !needsEveryVoter;
    }
}
