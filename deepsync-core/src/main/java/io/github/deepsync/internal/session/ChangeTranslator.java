package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.Stamping;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.RowUpdate.Callbacks;
import io.github.deepsync.internal.session.entities.ColumnEdit;
import io.github.deepsync.internal.sql.writes.Mutations;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowValue;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** Says for each kind of change which columns of an entity it writes, and which callbacks it runs. */
record ChangeTranslator(Schema schema, MappedEntity entity, EventSource session, Auditing auditing) {
    RowUpdate translate(Change change) {
        return switch (change.kind()) {
            case ASSIGN -> assign(change);
            case COMPUTE, TOUCH -> new RowUpdate(List::of, callbacksOf(change));
            case SOFT_DELETE -> softDelete((Change.SoftDelete) change);
            case RESTORE -> restore();
            case FLAG -> new RowUpdate(() -> List.of(flag(((Change.Flag) change).byCascade())), Callbacks.NONE);
            case CLEAR_KEY -> clearKey((Change.ClearKey) change);
            case DESTROY -> new RowUpdate(List::of, Callbacks.REMOVE_AT_ONCE);
        };
    }

    private RowUpdate assign(Change change) {
        List<Attribute> attributes = Lists.map(change.properties(), entity::attribute);
        List<RowValue> values = Lists.map(change.effects(), Change.Effect::value);
        RowUpdate.FormerValues former = (row, into) -> {
            for (int i = 0; i < attributes.size(); i++) {
                if (!attributes
                        .get(i)
                        .requireColumn()
                        .same(row.values().get(i), values.get(i).of(row.key()))) {
                    into.accept(attributes.get(i), row.values().get(i));
                }
            }
        };
        return new RowUpdate(
                () -> Lists.indexed(
                        attributes,
                        (attribute, i) -> ColumnEdit.of(attribute.requireColumn(), attribute, values.get(i))),
                callbacksOf(change),
                former,
                List.of());
    }

    private static Callbacks callbacksOf(Change change) {
        return change.stamping() == Stamping.NONE ? Callbacks.INDEX_AFTER_CASCADE : Callbacks.UPDATE_AFTER_CASCADE;
    }

    private RowUpdate softDelete(Change.SoftDelete change) {
        RowValue marks =
                change.time().map(time -> entity.requireMarker().deletedValue((Instant) Objects.requireNonNull(time)));
        boolean removal = entity.type().deleteStyle() == DeleteStyle.SOFT_REMOVE;
        return new RowUpdate(
                () -> {
                    List<ColumnEdit> edits = marking(marks, change.byCascade(), auditing::currentAuditor);
                    edits.addAll(removal ? Stamps.ofRemoval(entity, auditing, session) : List.of());
                    return edits;
                },
                removal ? Callbacks.REMOVE_AT_ONCE : Callbacks.UPDATE_AT_ONCE);
    }

    private RowUpdate restore() {
        Marker marker = entity.requireMarker();
        Map<Instant, Object> marks = new HashMap<>();
        RowUpdate.FormerValues former = (row, into) -> {
            into.accept(
                    marker.attribute(),
                    marks.computeIfAbsent(
                            Objects.requireNonNullElse(row.deletedAt(), Instant.EPOCH), marker::deletedValue));
            if (row.flagged()) {
                into.accept(entity.flag(), true);
            }
        };
        return new RowUpdate(
                () -> marking(new RowValue.Same(marker.liveValue()), false, () -> null),
                Callbacks.UPDATE_AFTER_CASCADE,
                former,
                List.of());
    }

    private RowUpdate clearKey(Change.ClearKey change) {
        return new RowUpdate(
                () -> Lists.map(Mutations.nullKey(schema, change.route()), ColumnEdit::unshown),
                Callbacks.UPDATE_AT_ONCE,
                (row, into) -> {},
                Lists.filter(
                        schema.keyAttributes(change.route().reverse()), key -> !key.isInId() && !key.isPrimitive()));
    }

    /** A row's marker, its flag and who deleted it. */
    private List<ColumnEdit> marking(RowValue marks, boolean flag, Supplier<@Nullable Object> auditor) {
        Marker marker = entity.requireMarker();
        List<ColumnEdit> edits = new ArrayList<>(List.of(ColumnEdit.of(marker.column(), marker.attribute(), marks)));
        if (entity.flag() != null) {
            edits.add(flag(flag));
        }
        if (entity.deletedBy() != null) {
            edits.add(Stamps.ofAuthor(entity.type(), entity.deletedBy(), auditor.get()));
        }
        return edits;
    }

    private ColumnEdit flag(boolean byCascade) {
        return ColumnEdit.fixed(Objects.requireNonNull(entity.flag()), byCascade);
    }
}
