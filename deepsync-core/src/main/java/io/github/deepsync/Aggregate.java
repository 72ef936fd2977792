package io.github.deepsync;

/** The function of a {@link Rollup}. As in SQL, null values are left out. */
public enum Aggregate {

    /** The number of rows. */
    COUNT,

    /** The sum; 0 over no rows. */
    SUM,

    /** The least value; null over no rows. */
    MIN,

    /** The greatest value; null over no rows. */
    MAX,

    /** The mean, rounded half up to the scale of a decimal column; null over no rows. */
    AVG
}
