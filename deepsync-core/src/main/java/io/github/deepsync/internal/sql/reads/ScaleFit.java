package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.sql.dialect.RealColumn;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Timestamp;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.Date;

/** Drops the digits of a value that its column has no room for, as the database would. */
final class ScaleFit {
    private ScaleFit() {}

    static boolean mayRound(Object value) {
        return value instanceof BigDecimal
                || value instanceof Double
                || value instanceof Float
                || value instanceof Date
                || value instanceof Temporal;
    }

    static Object fit(Object value, RealColumn real, RoundingMode timeRounding) {
        if (value instanceof Number number) {
            return real.hasFixedScale() && Double.isFinite(number.doubleValue()) ? fit(number, real.scale()) : value;
        } else if (!real.isTimestamp()) {
            return value;
        } else if (value instanceof Temporal time && time.isSupported(ChronoField.NANO_OF_SECOND)) {
            return time.plus(correction(time.get(ChronoField.NANO_OF_SECOND), real, timeRounding), ChronoUnit.NANOS);
        } else if (value instanceof Timestamp time) {
            return Timestamp.from(time.toInstant().plusNanos(correction(time.getNanos(), real, timeRounding)));
        }
        return value;
    }

    private static Object fit(Number number, int scale) {
        BigDecimal exact = new BigDecimal(number.toString());
        if (exact.scale() <= scale) {
            return number;
        }
        BigDecimal rounded = exact.setScale(scale, RoundingMode.HALF_UP);
        return number instanceof BigDecimal
                ? rounded
                : number instanceof Float ? (Object) rounded.floatValue() : (Object) rounded.doubleValue();
    }

    private static long correction(int nanos, RealColumn real, RoundingMode rounding) {
        return BigDecimal.valueOf(nanos, 9)
                        .setScale(real.scale(), rounding)
                        .movePointRight(9)
                        .longValue()
                - nanos;
    }
}
