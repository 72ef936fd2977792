package io.github.deepsync.internal.session;

import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.session.entities.ColumnEdit;
import io.github.deepsync.internal.store.StoredRow;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Change} comes to for one entity type.
 *
 * @param edits its columns, without the stamps. They are made when they are first needed, since some ask the application.
 * @param clearedKeys the attributes that show a foreign key which it sets to null
 */
record RowUpdate(
        Supplier<List<ColumnEdit>> edits, Callbacks callbacks, FormerValues formerValues, List<Attribute> clearedKeys) {
    /** Which callbacks see the change, and when. */
    enum Callbacks {
        NONE,

        /** No callback does, but a search index. */
        INDEX_AFTER_CASCADE,
        UPDATE_AFTER_CASCADE,
        UPDATE_AT_ONCE,
        REMOVE_AT_ONCE
    }

    /** Tells what a row held in the attributes that change, for callbacks that run later. */
    interface FormerValues {
        /** The attribute is null for a change that no attribute shows. */
        void of(StoredRow row, BiConsumer<@Nullable Attribute, @Nullable Object> into);
    }

    RowUpdate(Supplier<List<ColumnEdit>> edits, Callbacks callbacks) {
        this(edits, callbacks, (row, into) -> into.accept(null, null), List.of());
    }
}
