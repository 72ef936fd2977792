package io.github.deepsync.internal.keys;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A list of keys that takes 8 bytes for a whole number and 16 for a UUID. Any other key is held as it is. */
public final class KeyList extends AbstractList<Key> implements RandomAccess {

    private static final int FIRST_CAPACITY = 4;

    /** The class of all the packed values, or null if there has been no key yet or they are not packed. */
    private @Nullable Class<?> packed;

    private long[] words = {};
    private @Nullable List<Key> unpacked;
    private int size;

    /** The keys in lock order. */
    public static KeyList sorted(Collection<Key> keys) {
        KeyList list = new KeyList();
        list.addAll(keys);
        if (list.packed == null || list.packed == UUID.class) {
            Collections.sort(list);
        } else {
            Arrays.sort(list.words, 0, list.size);
        }
        return list;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public Key get(int index) {
        Objects.checkIndex(index, size);
        if (unpacked != null) {
            return unpacked.get(index);
        }
        if (packed == UUID.class) {
            return new Key(new UUID(words[2 * index], words[2 * index + 1]));
        }
        return packed == Long.class ? new Key(words[index]) : new Key((int) words[index]);
    }

    @Override
    public boolean add(Key key) {
        admit(key);
        if (unpacked != null) {
            unpacked.add(key);
        } else {
            int width = packed == UUID.class ? 2 : 1;
            if (words.length < (size + 1) * width) {
                words = Arrays.copyOf(words, (FIRST_CAPACITY + size + size / 2) * width);
            }
            pack(size, key);
        }
        size++;
        return true;
    }

    /** Packed keys are copied as they are. */
    @Override
    public boolean addAll(Collection<? extends Key> keys) {
        if (size > 0 || !(keys instanceof KeyList other) || other.packed == null || unpacked != null) {
            return super.addAll(keys);
        }
        packed = other.packed;
        words = other.words.clone();
        size = other.size;
        return size > 0;
    }

    @Override
    public Key set(int index, Key key) {
        Key former = get(index);
        admit(key);
        if (unpacked != null) {
            unpacked.set(index, key);
        } else {
            pack(index, key);
        }
        return former;
    }

    /** Whether a key is a whole number or a UUID. */
    public static boolean packs(Key key) {
        return key.value() instanceof Long || key.value() instanceof Integer || key.value() instanceof UUID;
    }

    /** Compares with no key unpacked. */
    boolean holdsAt(int index, Key key) {
        return (packed == Long.class || packed == Integer.class)
                ? key.value().getClass() == packed && words[index] == ((Number) key.value()).longValue()
                : get(index).equals(key);
    }

    void dropLast() {
        size--;
        if (unpacked != null) {
            unpacked.remove(size);
        }
    }

    /** The first key decides how all are held, until one of another class comes. */
    private void admit(Key key) {
        Class<?> type = key.value().getClass();
        if (unpacked != null || type == packed) {
            return;
        }
        if (packed == null && packs(key)) {
            packed = type;
        } else {
            unpacked = new ArrayList<>(this);
            packed = null;
            words = new long[0];
        }
    }

    private void pack(int index, Key key) {
        if (key.value() instanceof UUID uuid) {
            words[2 * index] = uuid.getMostSignificantBits();
            words[2 * index + 1] = uuid.getLeastSignificantBits();
        } else {
            words[index] = ((Number) key.value()).longValue();
        }
    }
}
