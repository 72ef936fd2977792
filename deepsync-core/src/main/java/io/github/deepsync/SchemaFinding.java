package io.github.deepsync;

import java.util.List;

/**
 * Something that the real schema lacks, as {@link DeepSync#checkSchema} found it.
 *
 * <pre>
 * for (SchemaFinding finding : deepSync.checkSchema()) {
 *     finding.sql().forEach(statement -&gt; System.out.println(statement + ";"));
 * }
 * </pre>
 *
 * <p>DeepSync never runs the statements. The starter provides the implementation; later releases may add methods and kinds.
 */
public interface SchemaFinding {

    /** What is wrong. */
    enum Kind {
        /** A mapped table is not there, so nothing about it could be checked. */
        MISSING_TABLE,

        /** A column that DeepSync reads or writes is not there. */
        MISSING_COLUMN,

        /** A unique key counts soft-deleted rows, so that their values cannot be used again. */
        UNIQUE_KEY,

        /** A cascade looks rows up by columns that no index starts with. */
        MISSING_INDEX
    }

    Kind kind();

    /** The name of the table, without its schema or quotes. */
    String table();

    /** What is wrong, and what the statements do about it. */
    String message();

    /**
     * The statements that fix it on this database, without semicolons. They lose no data, and may rely on those of earlier
     * findings. Empty if only you can decide on the fix, which the message then describes.
     */
    List<String> sql();

    /** Whether {@link DeepSync#repair} must follow the statements, to give the existing rows their values. */
    boolean needsRepair();
}
