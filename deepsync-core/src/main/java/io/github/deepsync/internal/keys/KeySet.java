package io.github.deepsync.internal.keys;

import java.util.AbstractSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** A set of keys, as a {@link KeyList} and a hash table of positions in it. */
public final class KeySet extends AbstractSet<Key> {

    /** Spreads ids that count up, or that go in even steps, over the table. */
    private static final int GOLDEN_RATIO = 0x9E3779B9;

    private final KeyList keys = new KeyList();

    /** One more than a key's position, or 0 for a free slot. A key whose slot is taken is in the next free one. */
    private int[] slots = new int[4];

    public static KeySet of(Collection<Key> keys) {
        KeySet set = new KeySet();
        set.addAll(keys);
        return set;
    }

    @Override
    public int size() {
        return keys.size();
    }

    @Override
    public boolean contains(@Nullable Object other) {
        return other instanceof Key key && slots[slotOf(key)] != 0;
    }

    @Override
    public boolean add(Key key) {
        int slot = slotOf(key);
        if (slots[slot] != 0) {
            return false;
        }
        keys.add(key);
        slots[slot] = keys.size();
        if (keys.size() > slots.length / 3 * 2) {
            slots = new int[2 * slots.length];
            for (int position = 0; position < keys.size(); position++) {
                int free = home(keys.get(position));
                while (slots[free] != 0) {
                    free = next(free);
                }
                slots[free] = position + 1;
            }
        }
        return true;
    }

    /** The last key takes the place of the one that goes. */
    @Override
    public boolean remove(@Nullable Object other) {
        if (!(other instanceof Key key) || !contains(key)) {
            return false;
        }
        int slot = slotOf(key);
        Key last = keys.get(keys.size() - 1);
        slots[slotOf(last)] = slots[slot];
        keys.set(slots[slot] - 1, last);
        keys.dropLast();
        free(slot);
        return true;
    }

    @Override
    public Iterator<Key> iterator() {
        return new Iterator<>() {
            private int position;

            @Override
            public boolean hasNext() {
                return position < keys.size();
            }

            @Override
            public Key next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                return keys.get(position++);
            }

            @Override
            public void remove() {
                KeySet.this.remove(keys.get(--position));
            }
        };
    }

    /** Moves back each key after a slot that a search would no longer get to. */
    private void free(int slot) {
        int mask = slots.length - 1;
        int gap = slot;
        for (int at = next(gap); slots[at] != 0; at = next(at)) {
            if (((at - home(keys.get(slots[at] - 1))) & mask) >= ((at - gap) & mask)) {
                slots[gap] = slots[at];
                gap = at;
            }
        }
        slots[gap] = 0;
    }

    /** The slot that has a key, or else the one that would take it. */
    private int slotOf(Key key) {
        int slot = home(key);
        while (slots[slot] != 0 && !keys.holdsAt(slots[slot] - 1, key)) {
            slot = next(slot);
        }
        return slot;
    }

    private int home(Key key) {
        return (key.hashCode() * GOLDEN_RATIO) >>> Integer.numberOfLeadingZeros(slots.length - 1);
    }

    private int next(int slot) {
        return (slot + 1) & (slots.length - 1);
    }
}
