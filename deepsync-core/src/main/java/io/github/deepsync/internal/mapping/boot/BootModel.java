package io.github.deepsync.internal.mapping.boot;

import io.github.deepsync.Computed;
import io.github.deepsync.Rollup;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.boot.Metadata;
import org.hibernate.mapping.Component;
import org.hibernate.mapping.OneToMany;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.ToOne;
import org.hibernate.mapping.Value;

/** Finds things in the model from which Hibernate is yet to build its persisters. */
public final class BootModel {
    private static final Pattern DOTTED_NAME = Pattern.compile("[\\p{javaJavaIdentifierPart}.]+");

    private BootModel() {}

    /** A path that leads nowhere is reported with the other mistakes, once the metamodel is ready. */
    public static Optional<org.hibernate.mapping.Property> property(PersistentClass entity, String path) {
        Optional<org.hibernate.mapping.Property> found = Optional.empty();
        List<org.hibernate.mapping.Property> candidates = new ArrayList<>(entity.getPropertyClosure());
        Optional.ofNullable(entity.getIdentifierProperty()).ifPresent(candidates::add);
        for (String step : path.split("\\.", -1)) {
            found = candidates.stream()
                    .filter(property -> property.getName().equals(step))
                    .findFirst();
            candidates = found.isPresent() && found.get().getValue() instanceof Component component
                    ? component.getProperties()
                    : List.of();
        }
        return found;
    }

    /** The entities that have a DeepSync annotation, and those that one leads to. */
    public static Set<String> syncedEntities(Metadata metadata, Map<PersistentClass, Annotations> annotations) {
        Set<String> synced = new HashSet<>();
        annotations.forEach((entity, found) -> {
            if (found.usesDeepSync()) {
                synced.add(entity.getEntityName());
                followedPaths(found)
                        .forEach(path -> otherEnd(metadata, entity, path).ifPresent(other -> other.getSubclassClosure()
                                .forEach(each -> synced.add(each.getEntityName()))));
            }
        });
        return synced;
    }

    private static Stream<String> followedPaths(Annotations found) {
        return Stream.concat(
                Annotations.ON_ASSOCIATIONS.stream().flatMap(type -> found.with(type).keySet().stream()),
                Stream.concat(
                                found.with(Rollup.class).values().stream().map(Rollup::of),
                                found.with(Computed.class).values().stream().flatMap(computed -> DOTTED_NAME
                                        .matcher(computed.value())
                                        .results()
                                        .map(MatchResult::group)))
                        .flatMap(path -> prefixes(path).stream()));
    }

    private static Optional<PersistentClass> otherEnd(Metadata metadata, PersistentClass entity, String path) {
        Value value = property(entity, path)
                .map(org.hibernate.mapping.Property::getValue)
                .orElse(null);
        Value end = value instanceof org.hibernate.mapping.Collection collection ? collection.getElement() : value;
        String name = end instanceof OneToMany many
                ? many.getReferencedEntityName()
                : end instanceof ToOne one ? one.getReferencedEntityName() : null;
        return Optional.ofNullable(name).map(metadata::getEntityBinding);
    }

    /** {@code a}, {@code a.b} and {@code a.b.c} for {@code a.b.c}: either end of a path may be inside an embeddable. */
    public static List<String> prefixes(String path) {
        return IntStream.rangeClosed(1, path.length())
                .filter(end -> end == path.length() || path.charAt(end) == '.')
                .mapToObj(end -> path.substring(0, end))
                .toList();
    }
}
