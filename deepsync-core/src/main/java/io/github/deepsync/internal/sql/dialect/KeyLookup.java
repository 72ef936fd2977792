package io.github.deepsync.internal.sql.dialect;

/**
 * How a statement finds rows by their keys, so that it locks no others.
 *
 * @param hint what follows the table's name or alias
 * @param secondary whether that is another index than the primary key. A shared lock stops at such an index, unless the query reads
 *     a column beyond it.
 */
public record KeyLookup(String hint, boolean secondary) {
    public static final KeyLookup PLAIN = new KeyLookup("", false);

    /** An update or a delete takes the primary key by itself. */
    public String writeHint() {
        return secondary ? hint : "";
    }
}
