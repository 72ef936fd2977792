package io.github.deepsync.internal.keys;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;

/** For the code that every cascade runs. Most of its lists have one item, and setting up a stream costs many times the work. */
public final class Lists {
    private Lists() {}

    public static <T, R> List<R> map(Collection<T> items, Function<? super T, R> mapping) {
        List<R> mapped = new ArrayList<>(items.size());
        for (T item : items) {
            mapped.add(mapping.apply(item));
        }
        return mapped;
    }

    /** Maps each item together with its position. */
    public static <T, R> List<R> indexed(List<T> items, BiFunction<? super T, Integer, R> mapping) {
        List<R> mapped = new ArrayList<>(items.size());
        for (T item : items) {
            mapped.add(mapping.apply(item, mapped.size()));
        }
        return mapped;
    }

    public static <T> List<T> filter(Collection<T> items, Predicate<? super T> test) {
        List<T> passed = new ArrayList<>();
        for (T item : items) {
            if (test.test(item)) {
                passed.add(item);
            }
        }
        return passed;
    }

    public static <T> boolean any(Collection<T> items, Predicate<? super T> test) {
        for (T item : items) {
            if (test.test(item)) {
                return true;
            }
        }
        return false;
    }

    public static <T> boolean all(Collection<T> items, Predicate<? super T> test) {
        for (T item : items) {
            if (!test.test(item)) {
                return false;
            }
        }
        return true;
    }
}
