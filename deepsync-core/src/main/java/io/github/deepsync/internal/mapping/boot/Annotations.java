package io.github.deepsync.internal.mapping.boot;

import io.github.deepsync.Computed;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedBy;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.Touch;
import io.github.deepsync.TouchedBy;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hibernate.mapping.Component;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.Value;

/** The annotations on the attributes of one entity: on fields or getters, in superclasses and in embeddables. */
public final class Annotations {

    static final List<Class<? extends Annotation>> ON_ASSOCIATIONS =
            List.of(SyncTo.class, SyncFrom.class, Touch.class, TouchedBy.class);
    static final List<Class<? extends Annotation>> ON_BASICS = List.of(
            Syncable.class,
            Rollup.class,
            Computed.class,
            SoftDeleteMarker.class,
            Deleted.class,
            DeletedByCascade.class,
            DeletedBy.class);

    private final Map<String, List<Annotation>> byPath = new TreeMap<>();

    private final PersistentClass entity;

    public Annotations(PersistentClass entity) {
        this.entity = entity;
        if (entity.getClassName() != null) {
            scan(entity.getMappedClass(), "");
            entity.getPropertyClosure().forEach(property -> scanEmbedded(property, ""));
            if (entity.getIdentifierProperty() != null) {
                scanEmbedded(entity.getIdentifierProperty(), "");
            }
        }
    }

    /** The attributes that have an annotation, by path. */
    public <A extends Annotation> Map<String, A> with(Class<A> type) {
        Map<String, A> found = new LinkedHashMap<>();
        byPath.forEach((path, all) -> all.stream()
                .filter(type::isInstance)
                .findFirst()
                .ifPresent(annotation -> found.put(path, type.cast(annotation))));
        return found;
    }

    /** The attributes that have an annotation of a library that may be missing, or that has renamed it. */
    public Map<String, Annotation> withName(String... names) {
        Map<String, Annotation> found = new LinkedHashMap<>();
        byPath.forEach((path, all) -> all.stream()
                .filter(annotation ->
                        List.of(names).contains(annotation.annotationType().getName()))
                .forEach(annotation -> found.put(path, annotation)));
        return found;
    }

    public boolean usesDeepSync() {
        return Stream.concat(ON_ASSOCIATIONS.stream(), ON_BASICS.stream())
                .anyMatch(type -> !with(type).isEmpty());
    }

    private void scanEmbedded(org.hibernate.mapping.Property property, String prefix) {
        Value value = property.getValue() instanceof org.hibernate.mapping.Collection collection
                ? collection.getElement()
                : property.getValue();
        if (value instanceof Component component
                && !property.isSynthetic()
                && !component.isEmbedded()
                && !component.isDynamic()) {
            String path = prefix + property.getName() + ".";
            scan(component.getComponentClass(), path);
            component.getProperties().forEach(inner -> scanEmbedded(inner, path));
        }
    }

    private void scan(Class<?> type, String prefix) {
        for (Class<?> declaring = type;
                declaring != null && declaring != Object.class;
                declaring = declaring.getSuperclass()) {
            for (Field field : declaring.getDeclaredFields()) {
                note(prefix + field.getName(), field);
            }
            for (Method method : declaring.getDeclaredMethods()) {
                if (!method.isBridge()) {
                    note(pathOf(prefix, method), method);
                }
            }
        }
        scanInterfaces(type, prefix);
    }

    /** JPA reads no interfaces, so only DeepSync's own annotations count there. Those of a class come first. */
    private void scanInterfaces(Class<?> type, String prefix) {
        for (Class<?> implemented : type.getInterfaces()) {
            for (Method method : implemented.getDeclaredMethods()) {
                Arrays.stream(method.getDeclaredAnnotations())
                        .filter(annotation -> !method.isBridge()
                                && annotation.annotationType().getPackage().equals(Syncable.class.getPackage()))
                        .forEach(annotation -> byPath.computeIfAbsent(
                                        pathOf(prefix, method), unused -> new ArrayList<>())
                                .add(annotation));
            }
            scanInterfaces(implemented, prefix);
        }
        if (type.getSuperclass() != null) {
            scanInterfaces(type.getSuperclass(), prefix);
        }
    }

    private void note(String path, AnnotatedElement member) {
        for (Annotation annotation : member.getDeclaredAnnotations()) {
            byPath.computeIfAbsent(path, unused -> new ArrayList<>()).add(annotation);
        }
    }

    /** Kotlin gives {@code isLit} a field and a getter of that very name, where a bean's {@code isLit()} would get {@code lit}. */
    private String pathOf(String prefix, Method method) {
        String asBean = prefix + attributeName(method);
        String asNamed = prefix + method.getName();
        return asBean.equals(asNamed)
                        || BootModel.property(entity, asBean).isPresent()
                        || BootModel.property(entity, asNamed).isEmpty()
                ? asBean
                : asNamed;
    }

    /** A method that is no getter keeps its own name, and so matches no attribute. A record's accessor needs no other. */
    private static String attributeName(Method method) {
        Matcher getter = Pattern.compile("(?:get|is)(\\p{Lu})(.*)").matcher(method.getName());
        if (!getter.matches() || method.getParameterCount() > 0) {
            return method.getName();
        }
        boolean acronym = !getter.group(2).isEmpty()
                && Character.isUpperCase(getter.group(2).charAt(0));
        return (acronym ? getter.group(1) : getter.group(1).toLowerCase(Locale.ROOT)) + getter.group(2);
    }
}
