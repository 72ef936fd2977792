package io.github.deepsync.internal.store;

import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.HeapBudget;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.keys.Lists;
import java.lang.constant.Constable;
import java.math.BigDecimal;
import java.time.temporal.Temporal;
import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A list of rows, in which those that differ only in their keys share all else. */
public final class StoredRowList extends AbstractList<StoredRow> implements RandomAccess {

    /** How many different states are looked through for one to share. */
    private static final int RECENT = 4;

    private static final int BYTES_PER_STATE = 5;

    private final KeyList keys = new KeyList();
    private final List<StoredRow> states = new ArrayList<>();
    private final Deque<StoredRow> recent = new ArrayDeque<>(RECENT);

    private final LongConsumer growth;

    /** A list of the rows that a query gives, which counts against a budget. */
    public StoredRowList(HeapBudget heap) {
        this.growth = heap::hold;
    }

    /** A list of rows that have been counted. */
    private StoredRowList() {
        this.growth = bytes -> {};
    }

    /** The rows that pass a test. */
    public static List<StoredRow> where(List<StoredRow> rows, Predicate<StoredRow> test) {
        return Lists.all(rows, test)
                ? rows
                : rows.stream().filter(test).collect(Collectors.toCollection(StoredRowList::new));
    }

    public List<Key> keys() {
        return keys;
    }

    @Override
    public int size() {
        return keys.size();
    }

    @Override
    public StoredRow get(int index) {
        StoredRow state = states.get(index);
        return new StoredRow(keys.get(index), state.live(), state.flagged(), state.deletedAt(), state.values());
    }

    @Override
    public boolean add(StoredRow row) {
        growth.accept(Footprint.inList(row.key()) + Footprint.unpacked(row.key()) + BYTES_PER_STATE);
        states.add(stateOf(row));
        return keys.add(row.key());
    }

    private StoredRow stateOf(StoredRow row) {
        for (StoredRow state : recent) {
            if (state.live() == row.live()
                    && state.flagged() == row.flagged()
                    && Objects.equals(state.deletedAt(), row.deletedAt())
                    && areInterchangeable(state.values(), row.values())) {
                return state;
            }
        }
        if (recent.size() == RECENT) {
            recent.removeLast();
        }
        growth.accept(row.bytes());
        recent.addFirst(row);
        return row;
    }

    /** An application's own type may call two values equal that are stored differently. */
    private static boolean areInterchangeable(List<@Nullable Object> some, List<@Nullable Object> others) {
        for (int i = 0; i < some.size(); i++) {
            Object value = some.get(i);
            boolean plain = value == null
                    || value instanceof Constable
                    || value instanceof Temporal
                    || value instanceof BigDecimal;
            if (!plain || !Objects.equals(value, others.get(i))) {
                return false;
            }
        }
        return true;
    }
}
