package io.github.deepsync.internal.sql.dialect;

/**
 * How a statement finds rows by their keys, so that it locks no others.
 *
 * @param hint what follows the table's name or alias
 * @param sharesIndexOnly whether a shared lock stops at the index, unless the query reads a column beyond it
 */
public record KeyLookup(String hint, boolean sharesIndexOnly) {
    static final KeyLookup PLAIN = new KeyLookup("", false);
}
