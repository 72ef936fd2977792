package io.github.deepsync.internal.keys;

import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** Writes ids for people to read: only the first few, and each on one line. */
public final class IdFormat {

    /** How many ids a log line, a report or a message shows. */
    public static final int SHOWN = 5;

    private static final int LONGEST = 80;

    private IdFormat() {}

    public static String of(Collection<Key> keys) {
        return format(KeyList.sorted(keys).subList(0, Math.min(SHOWN, keys.size())), keys.size());
    }

    /**
     * Formats the first of some ids.
     *
     * @param total how many there are, shown or not
     */
    public static String format(List<?> shown, long total) {
        return shown.stream()
                .map(id -> escape(id.toString()))
                .collect(Collectors.joining(", ", "[", total > shown.size() ? ", ...]" : "]"));
    }

    private static String escape(String id) {
        StringBuilder escaped = new StringBuilder();
        id.codePoints().limit(LONGEST).forEach(point -> {
            int type = Character.getType(point);
            if (point == '\n' || point == '\r') {
                escaped.append(point == '\n' ? "\\n" : "\\r");
            } else if (type == Character.CONTROL
                    || type == Character.LINE_SEPARATOR
                    || type == Character.PARAGRAPH_SEPARATOR) {
                escaped.append(String.format("\\u%04x", point));
            } else {
                escaped.appendCodePoint(point);
            }
        });
        return id.codePointCount(0, id.length()) > LONGEST ? escaped + "..." : escaped.toString();
    }
}
