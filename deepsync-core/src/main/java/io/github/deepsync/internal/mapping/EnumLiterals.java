package io.github.deepsync.internal.mapping;

import java.util.Arrays;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** HQL knows the bare name of a constant only where it is compared with an enum. This qualifies those that are results. */
final class EnumLiterals {
    private static final String COMPARISON = "[=<>]";

    /** Its group is a name that stands alone. What comes before that is passed over: texts, lists, and compared names. */
    private static final Pattern NAME = Pattern.compile("(?i)'(?:[^']|'')*'|\"[^\"]*\"|\\bin\\s*\\([^()]*\\)|(?:"
            + COMPARISON + "|\\.|\\bwhen\\b)\\s*\\w+\\b(?!\\s*\\()|\\b(\\w+)\\b(?!\\s*(?:[.(]|!?" + COMPARISON + "))");

    private EnumLiterals() {}

    /** The expression with the constants of its result's type qualified, if that is an enum. */
    static String qualify(String expression, Class<?> result) {
        if (!result.isEnum()) {
            return expression;
        }
        Set<String> constants = Arrays.stream(result.getEnumConstants())
                .map(constant -> ((Enum<?>) constant).name())
                .collect(Collectors.toSet());
        return NAME.matcher(expression)
                .replaceAll(match -> Matcher.quoteReplacement(
                        match.group(1) != null && constants.contains(match.group(1))
                                ? result.getName() + "." + match.group(1)
                                : match.group()));
    }
}
