package io.github.deepsync.laws;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What came of one step in one application.
 *
 * @param result what it returned, or the kind of its failure
 * @param failure null if there was none
 */
record Outcome(String result, Throwable failure, List<String> callbacks) {

    boolean failed() {
        return failure != null;
    }

    boolean failedWith(Class<?> type) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).anyMatch(type::isInstance);
    }
}
