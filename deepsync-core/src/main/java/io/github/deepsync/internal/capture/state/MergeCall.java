package io.github.deepsync.internal.capture.state;

import java.util.List;

/**
 * One call of {@code EntityManager.merge}, the application's or one that JPA cascades from it.
 *
 * @param merged the managed entities that copies have been merged into, shared by all the calls
 */
public record MergeCall(Object copy, boolean cascaded, List<Object> merged) {}
