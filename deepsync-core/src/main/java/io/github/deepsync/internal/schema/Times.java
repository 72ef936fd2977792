package io.github.deepsync.internal.schema;

import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.TemporalAccessor;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** Converts between instants and the date and time types of markers. Local types are in the JVM's time zone. */
public final class Times {

    private static final Map<Class<?>, Function<Instant, Object>> FROM_INSTANT = Map.of(
            Instant.class, time -> time,
            OffsetDateTime.class, time -> OffsetDateTime.ofInstant(time, zone()),
            ZonedDateTime.class, time -> ZonedDateTime.ofInstant(time, zone()),
            LocalDateTime.class, time -> LocalDateTime.ofInstant(time, zone()),
            LocalDate.class, time -> LocalDate.ofInstant(time, zone()),
            Date.class, Timestamp::from,
            Timestamp.class, Timestamp::from,
            java.sql.Date.class, time -> java.sql.Date.valueOf(LocalDate.ofInstant(time, zone())),
            Calendar.class, time -> GregorianCalendar.from(ZonedDateTime.ofInstant(time, zone())));

    private Times() {}

    public static boolean supports(Class<?> type) {
        return FROM_INSTANT.containsKey(type);
    }

    public static Object fromInstant(Instant time, Class<?> type) {
        return Objects.requireNonNull(FROM_INSTANT.get(type)).apply(time);
    }

    public static Instant toInstant(Object time) {
        if (time instanceof java.sql.Date date) {
            return toInstant(date.toLocalDate());
        } else if (time instanceof Date date) {
            return date.toInstant();
        } else if (time instanceof Calendar calendar) {
            return calendar.toInstant();
        } else if (time instanceof LocalDate date) {
            return date.atStartOfDay(zone()).toInstant();
        } else if (time instanceof LocalDateTime local) {
            return local.atZone(zone()).toInstant();
        }
        return Instant.from((TemporalAccessor) time);
    }

    private static ZoneId zone() {
        return ZoneId.systemDefault();
    }
}
