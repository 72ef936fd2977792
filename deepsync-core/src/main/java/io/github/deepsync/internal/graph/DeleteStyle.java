package io.github.deepsync.internal.graph;

/** How the rows of a type are deleted. */
public enum DeleteStyle {

    /** It has no marker. */
    PHYSICAL,

    /** It has an {@code @SQLDelete} but no marker, so there is no telling what that does. */
    OPAQUE,

    /** The application sets a marker, and {@code remove} is physical. */
    MARKER,

    /** It has {@code @Deleted}: DeepSync turns {@code remove} into an update of the marker, and hides the row. */
    DELETED,
    /** {@code remove} sets the marker, through {@code @SQLDelete} or {@code @SoftDelete}. */
    SOFT_REMOVE
}
