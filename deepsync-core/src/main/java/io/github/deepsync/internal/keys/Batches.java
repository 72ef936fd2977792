package io.github.deepsync.internal.keys;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Cuts lists into pieces of bounded size. */
public final class Batches {

    private Batches() {}

    public static <T> List<List<T>> of(Collection<T> items, int size) {
        List<T> all = items instanceof List<T> list ? list : new ArrayList<>(items);
        List<List<T>> batches = new ArrayList<>();
        for (long start = 0; start < all.size(); start += size) {
            batches.add(all.subList((int) start, (int) Math.min(start + size, all.size())));
        }
        return batches;
    }
}
