package io.github.deepsync.internal.keys;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;

/** Sets of row keys, by type, property or route. */
public final class GroupedKeys<G> {

    private final Map<G, Set<Key>> sets = new LinkedHashMap<>();

    public boolean add(G group, Key key) {
        return sets.computeIfAbsent(group, unused -> new KeySet()).add(key);
    }

    public void addAll(G group, Collection<Key> keys) {
        if (!keys.isEmpty()) {
            sets.computeIfAbsent(group, unused -> new KeySet()).addAll(keys);
        }
    }

    public void addAll(GroupedKeys<G> other) {
        other.forEach(this::addAll);
    }

    public void remove(G group, Key key) {
        sets.computeIfPresent(group, (unused, keys) -> keys.remove(key) && keys.isEmpty() ? null : keys);
    }

    public void removeIf(BiPredicate<G, Key> test) {
        sets.forEach((group, keys) -> keys.removeIf(key -> test.test(group, key)));
        sets.values().removeIf(Set::isEmpty);
    }

    public void clear() {
        sets.clear();
    }

    /** Removes a group, and returns its keys. */
    public Set<Key> take(G group) {
        return Objects.requireNonNullElse(sets.remove(group), Set.of());
    }

    public Set<Key> get(G group) {
        return sets.getOrDefault(group, Set.of());
    }

    public boolean contains(G group, Key key) {
        return get(group).contains(key);
    }

    public boolean has(G group) {
        return sets.containsKey(group);
    }

    /** The groups that have keys. */
    public Set<G> groups() {
        return sets.keySet();
    }

    public boolean isEmpty() {
        return sets.isEmpty();
    }

    public long size() {
        long size = 0;
        for (Set<Key> keys : sets.values()) {
            size += keys.size();
        }
        return size;
    }

    public void forEach(BiConsumer<G, Set<Key>> action) {
        sets.forEach(action);
    }

    /** Removes each group, and hands it over. */
    public void drain(BiConsumer<G, Set<Key>> action) {
        if (!sets.isEmpty()) {
            List.copyOf(sets.keySet()).forEach(group -> action.accept(group, take(group)));
        }
    }
}
