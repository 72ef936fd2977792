package io.github.deepsync.internal.mapping;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.Dependencies;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.RouteName;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Condition;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Times;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.annotations.OptimisticLock;
import org.jspecify.annotations.Nullable;

/** Makes channels from {@code @Rollup}, and checks that each can hold its result exactly. */
final class RollupReader {

    private static final Set<Class<?>> WHOLE =
            Set.of(Byte.class, Short.class, Integer.class, Long.class, BigInteger.class);
    private static final Set<Class<?>> FLOATING = Set.of(Float.class, Double.class);

    private final Model model;
    private final ConditionTranslator translator;
    private final Mistakes mistakes;
    private final Map<Property, Map<EntityType, Condition>> conditions = new HashMap<>();

    RollupReader(Model model, ConditionTranslator translator, Mistakes mistakes) {
        this.model = model;
        this.translator = translator;
        this.mistakes = mistakes;
    }

    /** {@code a}, {@code a.b} and {@code a.b.c} for {@code a.b.c}: either end of a path may be inside an embeddable. */
    static List<String> prefixes(String path) {
        return IntStream.rangeClosed(1, path.length())
                .filter(end -> end == path.length() || path.charAt(end) == '.')
                .mapToObj(end -> path.substring(0, end))
                .toList();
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

    Map<Property, Map<EntityType, Condition>> conditions() {
        return conditions;
    }

    private Optional<RollupChannel> read(Property property, Column result, Rollup rollup, Set<RouteName> routeNames) {
        Property association = prefixes(rollup.of()).stream()
                .map(prefix -> new Property(property.owner(), prefix))
                .filter(model::isAssociation)
                .findFirst()
                .orElseThrow(() -> new Unsupported(
                        "of = \"" + rollup.of() + "\" does not start with an association of " + property.owner(),
                        "Write it as \"association.attribute\", or \"association\" for COUNT"));
        String aggregated = rollup.of()
                .substring(Math.min(rollup.of().length(), association.path().length() + 1));
        if (aggregated.isEmpty() != (rollup.function() == Aggregate.COUNT)) {
            throw new Unsupported(
                    rollup.function() + " cannot take of = \"" + rollup.of() + "\"",
                    aggregated.isEmpty()
                            ? "Name the attribute too, as in \"" + rollup.of() + ".amount\""
                            : "Name the association alone, and use where to leave rows out");
        }
        List<RollupChannel.Source> sources = new ArrayList<>();
        for (Route route : model.follow(association, "@Rollup")) {
            routeNames.add(new RouteName(route, association.path()));
            sources.add(source(property, result, rollup, route.reverse(), aggregated));
        }
        Property plus = rollup.plus().isEmpty() ? null : new Property(property.owner(), rollup.plus());
        if (plus != null) {
            requireFits(operand(plus, "plus").javaType(), result.javaType(), "plus = \"" + rollup.plus() + "\"");
        }
        boolean mayBeNull = rollup.function() != Aggregate.COUNT && rollup.function() != Aggregate.SUM;
        if (mayBeNull && model.entity(property.owner()).attribute(property).isPrimitive()) {
            throw new Unsupported(
                    rollup.function() + " is null over no rows, which a primitive cannot hold",
                    "Use " + result.javaType().getSimpleName());
        }
        OptimisticLock lock =
                model.annotationsOf(property.owner()).with(OptimisticLock.class).get(property.path());
        return sources.isEmpty()
                ? Optional.empty()
                : Optional.of(new RollupChannel(
                        property,
                        rollup.function(),
                        sources,
                        plus,
                        isExact(result, sources, plus),
                        lock == null || !lock.excluded()));
    }

    private RollupChannel.Source source(
            Property property, Column result, Rollup rollup, Route route, String aggregated) {
        EntityType type = route.from();
        if (type.deleteStyle() == DeleteStyle.OPAQUE) {
            throw new Unsupported(
                    type + " has @SQLDelete and no @SoftDeleteMarker, so its deleted rows would be aggregated",
                    "Put @SoftDeleteMarker on the attribute that the statement sets");
        }
        Set<Property> inputs = new HashSet<>();
        Property of = aggregated.isEmpty() ? null : new Property(type, aggregated);
        if (of == null) {
            requireFits(Long.class, result.javaType(), "COUNT");
        } else {
            checkResult(rollup.function(), operand(of, "of").javaType(), result.javaType(), of);
            inputs.add(of);
        }
        if (!rollup.where().isBlank()) {
            Condition condition = translator.translate(model.entity(type), rollup.where());
            conditions.computeIfAbsent(property, unused -> new HashMap<>()).put(type, condition);
            condition.inputs().forEach(path -> inputs.add(new Property(type, path)));
        }
        MappedEntity entity = model.entity(type);
        List.copyOf(inputs).forEach(input -> entity.twinsOf(entity.attribute(input))
                .forEach(twin -> inputs.add(new Property(type, twin.path()))));
        return new RollupChannel.Source(route, of, Set.copyOf(inputs));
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

    private boolean isExact(Column result, List<RollupChannel.Source> sources, @Nullable Property plus) {
        Stream<Column> operands = Stream.concat(sources.stream().map(RollupChannel.Source::of), Stream.of(plus))
                .filter(Objects::nonNull)
                .map(operand -> model.entity(operand.owner()).attribute(operand).requireColumn());
        return Stream.concat(Stream.of(result), operands)
                .noneMatch(column -> column.isConverted()
                        || column.javaType() == String.class
                        || FLOATING.contains(column.javaType()));
    }

    private static void checkResult(Aggregate function, Class<?> operand, Class<?> result, Property of) {
        boolean extreme = function == Aggregate.MIN || function == Aggregate.MAX;
        if (extreme && (operand == String.class || Times.supports(operand) || operand == LocalTime.class)) {
            if (operand != result) {
                throw new Unsupported(
                        "the " + function + " of " + of + " is a " + operand.getSimpleName() + ", not a "
                                + result.getSimpleName(),
                        "Give both the same type");
            }
        } else {
            requireFits(operand, result, "the " + function + " of " + of);
            if (function == Aggregate.AVG && WHOLE.contains(result)) {
                throw new Unsupported(
                        "an average has decimals, which a " + result.getSimpleName() + " would lose",
                        "Use BigDecimal or Double");
            }
        }
    }

    /** Whole numbers fit any number, and what has decimals needs decimals. Money does not go into a float. */
    private static void requireFits(Class<?> operand, Class<?> result, String what) {
        if (!isNumber(operand) || !isNumber(result)) {
            throw new Unsupported(
                    what + " needs numbers, not a " + (isNumber(operand) ? result : operand).getSimpleName(),
                    "Use a numeric type");
        }
        if (!WHOLE.contains(operand) && WHOLE.contains(result)) {
            throw new Unsupported(
                    what + " is a " + operand.getSimpleName() + ", whose decimals a " + result.getSimpleName()
                            + " would lose",
                    "Make the roll-up a " + operand.getSimpleName());
        }
    }

    private static boolean isNumber(Class<?> type) {
        return WHOLE.contains(type) || FLOATING.contains(type) || type == BigDecimal.class;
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
        for (List<Property> circle : read.inOrder()) {
            if (circle.stream()
                            .map(property ->
                                    model.entity(property.owner()).persister().getRootEntityName())
                            .distinct()
                            .count()
                    > 1) {
                mistakes.error(
                        circle.get(0),
                        "the roll-ups " + circle + " depend on each other in a circle",
                        "Base one of them on a plain attribute");
            }
        }
    }

    private static List<Property> feeds(List<RollupChannel> rollups, Predicate<RollupChannel> reads) {
        return rollups.stream().filter(reads).map(RollupChannel::property).toList();
    }
}
