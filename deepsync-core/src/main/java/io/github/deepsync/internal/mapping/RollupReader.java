package io.github.deepsync.internal.mapping;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.internal.aggregates.Aggregator;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.Dependencies;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.RouteName;
import io.github.deepsync.internal.mapping.boot.BootModel;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.mapping.boot.Unsupported;
import io.github.deepsync.internal.schema.Aggregated;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Formula;
import io.github.deepsync.internal.schema.Fragment;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes channels from {@code @Rollup}, and checks that each can hold its result exactly. */
final class RollupReader {

    private final EntityModel model;
    private final FragmentTranslator translator;
    private final SqlDialect dialect;
    private final Mistakes mistakes;
    private final Map<Property, Map<EntityType, Aggregated>> aggregated = new HashMap<>();

    RollupReader(EntityModel model, FragmentTranslator translator, SqlDialect dialect, Mistakes mistakes) {
        this.dialect = dialect;
        this.model = model;
        this.translator = translator;
        this.mistakes = mistakes;
    }

    List<RollupChannel> read(Set<RouteName> routeNames) {
        List<RollupChannel> rollups = new ArrayList<>();
        for (MappedEntity entity : model.entities()) {
            model.annotationsOf(entity.type()).with(Rollup.class).forEach((path, rollup) -> {
                Property property = new Property(entity.type(), path);
                Attribute attribute = model.basic(property, "@Rollup");
                try {
                    if (attribute != null) {
                        ColumnChecks.requireReadable(entity.type().name(), attribute, entity.storage(), mistakes);
                        read(property, attribute.requireColumn(), rollup, routeNames)
                                .ifPresent(rollups::add);
                    }
                } catch (Unsupported reason) {
                    mistakes.error(property, reason);
                }
            });
        }
        refuseCycles(rollups);
        return rollups;
    }

    Map<Property, Map<EntityType, Aggregated>> aggregated() {
        return aggregated;
    }

    private Optional<RollupChannel> read(Property property, Column result, Rollup rollup, Set<RouteName> routeNames) {
        Property association = BootModel.prefixes(rollup.of()).stream()
                .map(prefix -> new Property(property.owner(), prefix))
                .filter(model::isAssociation)
                .findFirst()
                .orElseThrow(() -> new Unsupported(
                        "of = \"" + rollup.of() + "\" does not start with an association of " + property.owner(),
                        "Write it as \"association.attribute\", or \"association\" for COUNT"));
        String aggregated = rollup.of()
                .substring(Math.min(rollup.of().length(), association.path().length() + 1));
        List<Route> routes = model.follow(association, "@Rollup");
        routes.forEach(route -> refuseSecondCollection(rollup, model.entity(route.to()), aggregated));
        checkMembers(rollup, aggregated);
        List<RollupChannel.Source> sources = new ArrayList<>();
        for (Route route : routes) {
            routeNames.add(new RouteName(route, association.path()));
            sources.add(source(property, result, rollup, route.reverse(), aggregated));
        }
        Property plus = rollup.plus().isEmpty() ? null : new Property(property.owner(), rollup.plus());
        if (plus != null) {
            RollupTypes.requireFits(
                    operand(plus, "plus").javaType(), result.javaType(), "plus = \"" + rollup.plus() + "\"");
        }
        boolean mayBeNull = !Aggregator.of(rollup.function()).isTotal();
        if (mayBeNull && model.entity(property.owner()).attribute(property).isPrimitive()) {
            throw new Unsupported(
                    rollup.function() + " is null over no rows, which a primitive cannot hold",
                    "Use " + result.javaType().getSimpleName());
        }

        return sources.isEmpty()
                ? Optional.empty()
                : Optional.of(new RollupChannel(
                        property,
                        rollup.function(),
                        rollup.distinct(),
                        sources,
                        plus,
                        isExact(property, rollup.function(), result, sources, plus),
                        model.stampingOf(property, rollup.touch())));
    }

    private RollupChannel.Source source(
            Property property, Column result, Rollup rollup, Route route, String attribute) {
        EntityType type = route.from();
        if (type.deleteStyle() == DeleteStyle.OPAQUE) {
            throw new Unsupported(
                    type + " has @SQLDelete and no @SoftDeleteMarker, so its deleted rows would be aggregated",
                    "Put @SoftDeleteMarker on the attribute that the statement sets");
        }
        Set<Property> inputs = new HashSet<>();
        MappedEntity entity = model.entity(type);
        Aggregated.Picked picked = picks(rollup) ? picked(entity, result, rollup, attribute) : null;
        Property of = attribute.isEmpty() || rollup.distinct() || picked != null ? null : new Property(type, attribute);
        Fragment operand = null;
        if (picked == null && !rollup.expression().isBlank()) {
            operand = translator.value(entity, "expression = \"" + rollup.expression() + "\"", rollup.expression());
        } else if (rollup.distinct()) {
            operand = translator.value(entity, "of = \"" + rollup.of() + "\"", attribute);
        }
        if (counts(rollup)) {
            RollupTypes.requireFits(Long.class, result.javaType(), "COUNT");
        } else if (of != null) {
            RollupTypes.check(rollup.function(), operand(of, "of").javaType(), result.javaType(), of.toString());
            inputs.add(of);
        } else if (operand != null) {
            RollupTypes.checkNumber(rollup.function(), operand.type(), result.javaType(), rollup.expression());
        }
        Fragment where = rollup.where().isBlank() ? null : translator.condition(entity, rollup.where());
        aggregated
                .computeIfAbsent(property, unused -> new HashMap<>())
                .put(type, new Aggregated(operand, where, picked));
        Stream.of(operand, where, picked == null ? null : picked.value().sql(), picked == null ? null : picked.order())
                .filter(Objects::nonNull)
                .forEach(fragment -> fragment.inputs().forEach(path -> inputs.add(new Property(type, path))));
        List.copyOf(inputs).forEach(input -> entity.twinsOf(entity.attribute(input))
                .forEach(twin -> inputs.add(new Property(type, twin.path()))));
        return new RollupChannel.Source(
                route,
                of,
                Set.copyOf(inputs),
                new RollupChannel.Terms(
                        attribute + rollup.expression().strip(),
                        rollup.where().strip(),
                        // An embeddable may be null as a whole.
                        of != null && entity.attribute(of).isPrimitive() && !attribute.contains(".")));
    }

    private Aggregated.Picked picked(MappedEntity entity, Column result, Rollup rollup, String attribute) {
        String member =
                attribute.isEmpty() ? "expression = \"" + rollup.expression() + "\" " : "of = \"" + rollup.of() + "\" ";
        Function<String, Unsupported> refusal = cause -> new Unsupported(
                member + cause,
                "Name a basic attribute of " + entity.type() + ", or write an HQL expression over those alone");
        Formula value = new FormulaTranslator(model, entity, "@Rollup", refusal)
                .translate(attribute + rollup.expression(), result, dialect);
        if (!value.joins().isEmpty()) {
            throw refusal.apply("reads another table");
        }
        return new Aggregated.Picked(
                value, translator.value(entity, "orderBy = \"" + rollup.orderBy() + "\"", rollup.orderBy()));
    }

    private Column operand(Property property, String member) {
        MappedEntity entity = model.entity(property.owner());
        Attribute attribute = entity.attributes().get(property.path());
        if (attribute == null || attribute.column() == null) {
            throw new Unsupported(
                    member + " names " + property + ", which is no basic attribute",
                    "Correct the name; to reach further, roll up in two steps");
        }
        if (attribute.requireColumn().isConverted()) {
            throw new Unsupported(
                    property + " has a converter, so the database cannot do arithmetic on it",
                    "Aggregate a plain attribute");
        }
        ColumnChecks.requireReadable(entity.type().name(), attribute, entity.storage(), mistakes);
        return attribute.requireColumn();
    }

    private boolean isExact(
            Property property,
            Aggregate function,
            Column result,
            List<RollupChannel.Source> sources,
            @Nullable Property plus) {
        Stream<Column> operands = Stream.concat(sources.stream().map(RollupChannel.Source::of), Stream.of(plus))
                .filter(Objects::nonNull)
                .map(operand -> model.entity(operand.owner()).attribute(operand).requireColumn());
        return Stream.concat(
                                Stream.of(result)
                                        .filter(column ->
                                                !Aggregator.of(function).isRounded() || column.isConverted()),
                                operands)
                        .allMatch(column -> !column.isConverted() && RollupTypes.isExact(column.javaType()))
                && aggregated.getOrDefault(property, Map.of()).values().stream()
                        .map(Aggregated::operand)
                        .allMatch(operand -> operand == null
                                || (RollupTypes.isExact(operand.type())
                                        && dialect.addsTermsAsShown(operand.template())));
    }

    private static boolean counts(Rollup rollup) {
        return Aggregator.of(rollup.function()).operand() == Aggregator.Operand.COUNTED;
    }

    private static boolean picks(Rollup rollup) {
        return Aggregator.of(rollup.function()).operand() == Aggregator.Operand.PICKED;
    }

    private static void refuseSecondCollection(Rollup rollup, MappedEntity child, String path) {
        if (BootModel.prefixes(path).stream()
                .map(child.attributes()::get)
                .anyMatch(step -> step != null
                        && step.mapping().isPluralAttributeMapping()
                        && AssociationReader.otherEnd(step) != null)) {
            throw new Unsupported(
                    "of = \"" + rollup.of() + "\" goes over two associations",
                    "Use two roll-ups: give " + child.type() + " one with of = \"" + path + "\", and "
                            + (counts(rollup) ? "take the SUM of" : "roll up") + " that attribute here");
        }
    }

    private static void checkMembers(Rollup rollup, String attribute) {
        if (picks(rollup) == rollup.orderBy().isBlank()) {
            throw picks(rollup)
                    ? new Unsupported(
                            rollup.function() + " has no orderBy", "Name the attribute that puts the rows in order")
                    : new Unsupported(
                            rollup.function() + " has no use for orderBy", "Leave it out, or say FIRST or LAST");
        }
        if (picks(rollup) && !rollup.plus().isEmpty()) {
            throw new Unsupported(rollup.function() + " cannot take plus", "Add the two in a @Computed attribute");
        }
        boolean counts = counts(rollup);
        boolean computed = !rollup.expression().isBlank();
        if (rollup.distinct() && !counts) {
            throw new Unsupported(rollup.function() + " cannot be distinct", "Use distinct with COUNT alone");
        }
        if (computed && !attribute.isEmpty()) {
            throw new Unsupported(
                    "of = \"" + rollup.of() + "\" names an attribute beside an expression",
                    "Name the association alone");
        }
        if (!computed && attribute.isEmpty() != (counts && !rollup.distinct())) {
            throw new Unsupported(
                    rollup.function() + (rollup.distinct() ? " with distinct" : "") + " cannot take of = \""
                            + rollup.of() + "\"",
                    attribute.isEmpty()
                            ? "Name the attribute too, as in \"" + rollup.of() + ".amount\", or give an expression"
                            : "Name the association alone, and use where to leave rows out, or say distinct = true");
        }
    }

    private void refuseCycles(List<RollupChannel> rollups) {
        List<Property> properties =
                rollups.stream().map(RollupChannel::property).toList();
        Dependencies<Property> added =
                new Dependencies<>(properties, property -> feeds(rollups, rollup -> property.equals(rollup.plus())));
        properties.stream()
                .filter(property -> added.leads(property, property))
                .forEach(property -> mistakes.error(
                        property,
                        "plus leads back to the roll-up itself",
                        "Add an attribute that does not depend on it"));
        Dependencies<Property> read = new Dependencies<>(
                properties,
                property -> feeds(
                        rollups,
                        rollup -> property.equals(rollup.plus())
                                || rollup.sources().stream()
                                        .anyMatch(source -> source.inputs().contains(property))));
        for (List<Property> cycle : read.inOrder()) {
            if (cycle.stream()
                            .map(property ->
                                    model.entity(property.owner()).persister().getRootEntityName())
                            .distinct()
                            .count()
                    > 1) {
                mistakes.error(
                        cycle.get(0),
                        "the roll-ups " + cycle + " depend on each other in a cycle",
                        "Base one of them on a plain attribute");
            }
        }
    }

    private static List<Property> feeds(List<RollupChannel> rollups, Predicate<RollupChannel> reads) {
        return rollups.stream().filter(reads).map(RollupChannel::property).toList();
    }
}
