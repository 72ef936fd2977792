package io.github.deepsync.internal.sql.dialect;

import java.sql.Types;
import java.util.Map;
import java.util.Set;

/**
 * A column as the database has it. A schema that was written by hand may differ from the mapping in every respect.
 *
 * @param typeName in lower case
 * @param precision of a decimal or a {@code char}; 0 if it is unlimited
 * @param scale the digits after the point, of a decimal or of a timestamp's seconds
 * @param loose whether it takes texts for equal that are spelled differently, padding apart
 */
public record RealColumn(int jdbcType, String typeName, int precision, int scale, boolean loose) {
    private static final Map<String, Integer> WHOLE_BITS = Map.ofEntries(
            Map.entry("tinyint", 8),
            Map.entry("smallint", 16),
            Map.entry("int2", 16),
            Map.entry("smallserial", 16),
            Map.entry("mediumint", 24),
            Map.entry("int", 32),
            Map.entry("integer", 32),
            Map.entry("int4", 32),
            Map.entry("serial", 32),
            Map.entry("bigint", 64),
            Map.entry("int8", 64),
            Map.entry("bigserial", 64));

    /** The size of a whole number, or 0 for any other type. */
    public int wholeBits() {
        return WHOLE_BITS.getOrDefault(typeName.replace(" unsigned", ""), 0);
    }

    public boolean isUnsigned() {
        return typeName.endsWith(" unsigned");
    }

    public boolean isDecimal() {
        return jdbcType == Types.NUMERIC || jdbcType == Types.DECIMAL;
    }

    /** Whether it rounds numbers to its scale. */
    public boolean hasFixedScale() {
        return wholeBits() > 0 || (isDecimal() && precision > 0 && !typeName.equals("decfloat"));
    }

    public boolean isFloat() {
        return jdbcType == Types.REAL || typeName.equals("real");
    }

    public boolean isDouble() {
        return !isFloat() && (jdbcType == Types.DOUBLE || jdbcType == Types.FLOAT);
    }

    public boolean isTimestamp() {
        return jdbcType == Types.TIMESTAMP || jdbcType == Types.TIMESTAMP_WITH_TIMEZONE;
    }

    public boolean isUuid() {
        return typeName.equals("uuid");
    }

    public boolean isChar() {
        return jdbcType == Types.CHAR && !isUuid();
    }

    public boolean isVarchar() {
        return Set.of("varchar", "text", "character varying").contains(typeName);
    }
}
