package io.github.deepsync.internal.mapping;

import io.github.deepsync.Computed;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedBy;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.Dependencies;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.RouteName;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.mapping.boot.Unsupported;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Formula;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.TenantId;

/** Makes channels from {@code @Computed}. */
final class ComputedReader {
    private final EntityModel model;
    private final SqlDialect dialect;
    private final Mistakes mistakes;
    private final Map<Property, Formula> formulas = new HashMap<>();

    ComputedReader(EntityModel model, SqlDialect dialect, Mistakes mistakes) {
        this.model = model;
        this.dialect = dialect;
        this.mistakes = mistakes;
    }

    List<ComputedChannel> read(Set<RouteName> routeNames) {
        List<ComputedChannel> channels = new ArrayList<>();
        for (MappedEntity entity : model.entities()) {
            model.annotationsOf(entity.type()).with(Computed.class).forEach((path, computed) -> {
                Property property = new Property(entity.type(), path);
                Attribute attribute = model.basic(property, "@Computed");
                try {
                    if (attribute != null) {
                        check(entity, attribute);
                        channels.add(read(entity, attribute, computed, routeNames));
                    }
                } catch (Unsupported reason) {
                    mistakes.error(property, reason);
                }
            });
        }
        return channels;
    }

    Map<Property, Formula> formulas() {
        return formulas;
    }

    /** Between rows, only the data can tell whether there is a cycle. Within a row there always is. */
    void refuseCycles(SyncGraph graph) {
        Dependencies<Property> feeds = new Dependencies<>(
                graph.channels().stream()
                        .filter(PropertyChannel.class::isInstance)
                        .map(channel -> ((PropertyChannel) channel).property())
                        .toList(),
                property -> Lists.map(graph.addersOf(property), PropertyChannel::property));
        for (List<Property> cycle : feeds.inOrder()) {
            cycle.stream()
                    .filter(property -> formulas.containsKey(property) && feeds.leads(property, property))
                    .findFirst()
                    .ifPresent(property -> mistakes.error(
                            property,
                            cycle.size() == 1
                                    ? "its expression reads the attribute itself"
                                    : "the attributes " + cycle + " need each other",
                            "Compute it from attributes that do not depend on it"));
        }
    }

    private void check(MappedEntity entity, Attribute attribute) {
        ColumnChecks.requireReadable(entity.type().name(), attribute, entity.storage(), mistakes);
        for (Class<? extends Annotation> rival : List.of(
                Rollup.class,
                Deleted.class,
                SoftDeleteMarker.class,
                DeletedByCascade.class,
                DeletedBy.class,
                NaturalId.class,
                TenantId.class)) {
            if (model.annotationsOf(entity.type()).with(rival).containsKey(attribute.path())) {
                throw new Unsupported(
                        "it has both @Computed and @" + rival.getSimpleName(), "Use an attribute for each");
            }
        }
        if (attribute.equals(entity.version()) || attribute.generator() != null) {
            throw new Unsupported("a version or a generated value cannot be @Computed", "Use an attribute for each");
        }
    }

    private ComputedChannel read(
            MappedEntity entity, Attribute attribute, Computed computed, Set<RouteName> routeNames) {
        Property property = new Property(entity.type(), attribute.path());
        FormulaTranslator translator = new FormulaTranslator(
                model,
                entity,
                "@Computed",
                cause -> new Unsupported(
                        "@Computed(\"" + computed.value() + "\") " + cause,
                        "Write an HQL expression over the attributes of " + entity.type()
                                + " and of its to-one references. To reach further, compute or roll up in two steps"));
        Formula formula = translator.translate(computed.value(), attribute.requireColumn(), dialect);
        formulas.put(property, formula);
        Map<Route, Set<Property>> references = new LinkedHashMap<>();
        translator.referred().forEach((name, inputs) -> {
            routeNames.add(name);
            references
                    .computeIfAbsent(name.route().reverse(), unused -> new HashSet<>())
                    .addAll(inputs);
        });
        return new ComputedChannel(
                property,
                formula.sql().inputs().stream()
                        .map(path -> new Property(entity.type(), path))
                        .toList(),
                references,
                model.stampingOf(property, computed.touch()));
    }
}
