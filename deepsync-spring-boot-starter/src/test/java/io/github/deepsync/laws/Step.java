package io.github.deepsync.laws;

import java.util.List;
import java.util.Optional;

/**
 * One step of a program, in a transaction of its own. Where it has a {@code pick}, that chooses among the rows or links
 * that suit it at that moment. It does nothing if there are none, so any step can be dropped from a program.
 */
sealed interface Step
        permits Read,
                Edit,
                Delete,
                Move,
                Dismantle,
                Step.Restore,
                Step.ChangeSyncedValue,
                Step.Invalidate,
                Step.Predecessor,
                Step.EvictCaches {

    /** Restores what the last delete named. */
    record Restore(Way way) implements Step {
        enum Way {
            CALL,
            CLEAR_THE_MARKER,
            /** By {@code saveOrRestore}, of a detached copy that was read from the trash. */
            SAVE_A_COPY
        }
    }

    record ChangeSyncedValue(EntityShape entity, int pick) implements Step {}

    /** A row stops being valid, as one with a {@code @Future} date does. */
    record Invalidate(EntityShape entity, int pick) implements Step {}

    /** A live row gets a deleted predecessor with the same keys. Everything is read, and the predecessor is purged. */
    record Predecessor(EntityShape entity, int pick, boolean lowerId) implements Step {}

    record EvictCaches() implements Step {}

    static <T> Optional<T> pick(List<T> choices, int pick) {
        return choices.isEmpty() ? Optional.empty() : Optional.of(choices.get(pick % choices.size()));
    }
}
