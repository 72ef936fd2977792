package io.github.deepsync.internal.session;

import org.jspecify.annotations.Nullable;

/** The application's source of last-modified times and of their authors. */
public interface Auditing {
    /** Sets the last-modified attributes of an entity, if the application has such a source. */
    void markModified(Object entity);

    /** Who is acting, if the application knows. */
    @Nullable
    Object currentAuditor();
}
