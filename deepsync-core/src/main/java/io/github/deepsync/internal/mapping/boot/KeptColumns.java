package io.github.deepsync.internal.mapping.boot;

import io.github.deepsync.Agreement;
import io.github.deepsync.Computed;
import io.github.deepsync.DeletedBy;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.Syncable;
import io.github.deepsync.internal.aggregates.Aggregator;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.KeptValue;
import io.github.deepsync.internal.schema.Numbers;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.mapping.BasicValue;
import org.hibernate.mapping.PersistentClass;
import org.jspecify.annotations.Nullable;

/** The attributes that only DeepSync writes: roll-ups, computed and enforced values, {@code @DeletedByCascade} and {@code @DeletedBy}. */
public final class KeptColumns {

    private KeptColumns() {}

    /** Takes them out of Hibernate's updates, and out of its check for null, which comes before they are filled in. */
    @SuppressWarnings({"deprecation", "removal"}) // Hibernate 6.6 has no other spelling.
    public static void protect(PersistentClass entity, Annotations annotations) {
        Stream.concat(
                        Stream.of(Rollup.class, Computed.class, DeletedByCascade.class, DeletedBy.class)
                                .flatMap(type -> annotations.with(type).keySet().stream()),
                        enforced(annotations).keySet().stream())
                .forEach(path -> {
                    BootModel.property(entity, path)
                            .filter(property -> property.getValue() instanceof BasicValue)
                            .ifPresent(property -> property.setUpdateable(false));
                    BootModel.prefixes(path).forEach(step -> BootModel.property(entity, step)
                            .ifPresent(property -> property.setOptional(true)));
                });
    }

    public static List<KeptValue> read(
            Map<String, Attribute> attributes,
            @Nullable Attribute flag,
            @Nullable Attribute deletedBy,
            Annotations annotations) {
        List<KeptValue> kept = new ArrayList<>();
        if (flag != null) {
            kept.add(new KeptValue(flag, false));
        }
        if (deletedBy != null) {
            kept.add(new KeptValue(deletedBy, null));
        }
        annotations.with(Rollup.class).forEach((path, rollup) -> {
            Attribute attribute = attributes.get(path);
            if (attribute != null && attribute.column() != null) {
                boolean zero = Aggregator.of(rollup.function()).isTotal();
                Class<?> type = attribute.requireColumn().javaType();
                kept.add(new KeptValue(
                        attribute, zero && Numbers.supports(type) ? Numbers.fromDecimal(BigDecimal.ZERO, type) : null));
            }
        });
        annotations.with(Computed.class).keySet().stream()
                .map(attributes::get)
                .filter(attribute -> attribute != null && attribute.column() != null)
                .forEach(attribute -> kept.add(new KeptValue(attribute, null)));
        enforced(annotations).forEach((path, syncable) -> {
            Attribute attribute = attributes.get(path);
            if (attribute != null && attribute.column() != null) {
                kept.add(new KeptValue(attribute, syncable.rule() == Agreement.MIRROR ? null : false));
            }
        });
        return kept;
    }

    private static Map<String, Syncable> enforced(Annotations annotations) {
        Map<String, Syncable> found = annotations.with(Syncable.class);
        found.values().removeIf(syncable -> !isEnforced(syncable));
        return found;
    }

    public static boolean isEnforced(Syncable syncable) {
        return syncable.enforced() || !syncable.and().isEmpty();
    }
}
