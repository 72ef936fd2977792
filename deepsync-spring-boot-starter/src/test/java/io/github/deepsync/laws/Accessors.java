package io.github.deepsync.laws;

import io.github.deepsync.laws.Association.Side;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/** Gets at generated entities through their getters and setters, so that proxies and enhanced classes work. */
final class Accessors {

    private final Model model;

    Accessors(Model model) {
        this.model = model;
    }

    static Object call(Object target, String method, Object... arguments) {
        return ReflectionUtils.invokeMethod(
                ReflectionUtils.findMethod(target.getClass(), method, (Class<?>[]) null), target, arguments);
    }

    static Object getPath(Object entity, String path) {
        Object value = entity;
        for (String step : path.split("\\.", -1)) {
            value = call(value, "get" + StringUtils.capitalize(step));
        }
        return value;
    }

    static void setPath(Object entity, String path, Object value) {
        int dot = path.lastIndexOf('.');
        call(
                dot < 0 ? entity : getPath(entity, path.substring(0, dot)),
                "set" + StringUtils.capitalize(path.substring(dot + 1)),
                value);
    }

    Object get(Object entity, String role) {
        return getPath(entity, model.attribute(role));
    }

    void set(Object entity, String role, Object value) {
        setPath(entity, model.attribute(role), value);
    }

    Object get(Object owner, Side side) {
        return getPath(owner, model.path(side));
    }

    Row rowOf(EntityShape entity, Object instance) {
        return new Row(entity, (Integer) get(instance, "serial"));
    }

    /** A copy of what an attribute links to. A list has nulls for its gaps. */
    List<Object> linked(Object owner, Side side) {
        Object value = get(owner, side);
        return side.end().isPlural() ? new ArrayList<>(elements(value)) : value == null ? List.of() : List.of(value);
    }

    /** The usual helper, which sets both ends. */
    void link(Association association, Object parent, Object child) {
        association
                .sides()
                .forEach(side -> add(side.downward() ? parent : child, side, side.downward() ? child : parent));
    }

    /** The usual helper, which clears both ends. */
    void unlink(Association association, Object parent, Object child) {
        association
                .sides()
                .forEach(side -> remove(side.downward() ? parent : child, side, side.downward() ? child : parent));
    }

    @SuppressWarnings("unchecked")
    void add(Object owner, Side side, Object other) {
        if (!side.end().isPlural()) {
            setPath(owner, model.path(side), other);
        } else if (get(owner, side) instanceof Map<?, ?> map) {
            ((Map<Object, Object>) map).put(get(other, "serial"), other);
        } else {
            elements(get(owner, side)).add(other);
        }
    }

    void remove(Object owner, Side side, Object other) {
        if (get(owner, side) instanceof Map<?, ?> map) {
            map.remove(get(other, "serial"));
        } else if (side.end().isPlural()) {
            linked(owner, side).stream()
                    .filter(each -> each != null && get(each, "serial").equals(get(other, "serial")))
                    .forEach(elements(get(owner, side))::remove);
        } else {
            setPath(owner, model.path(side), null);
        }
    }

    void replaceByCopy(Object owner, Side side) {
        Object value = get(owner, side);
        setPath(
                owner,
                model.path(side),
                value instanceof Map<?, ?> map
                        ? new HashMap<>(map)
                        : value instanceof Set<?> set ? new HashSet<>(set) : new ArrayList<>(elements(value)));
    }

    @SuppressWarnings("unchecked")
    static Collection<Object> elements(Object collection) {
        return (Collection<Object>) (collection instanceof Map<?, ?> map ? map.values() : collection);
    }
}
