package io.github.deepsync;

/** The function of a {@link Rollup}. As in SQL, all but {@link #FIRST} and {@link #LAST} leave null values out. */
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
    AVG,

    /** The value of the row with the least {@link Rollup#orderBy}, and of those the least id; null over no rows. */
    FIRST,

    /** The value of the row with the greatest {@link Rollup#orderBy}, and of those the greatest id; null over no rows. */
    LAST
}
