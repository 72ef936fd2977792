package io.github.deepsync.laws;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.util.StringUtils;

/** The source of one class, with a getter and a setter for each attribute. */
final class JavaClass {

    private final String head;
    private final List<String> members = new ArrayList<>();
    private final List<String> accessors = new ArrayList<>();

    JavaClass(String head) {
        this.head = head;
    }

    JavaClass attribute(String annotations, String type, String name) {
        return attribute(annotations, type, name, "");
    }

    JavaClass attribute(String annotations, String type, String name, String initial) {
        members.add("%s private %s %s%s;"
                .formatted(annotations, type, name, initial.isEmpty() ? "" : " = " + initial)
                .strip());
        accessors.add("public %1$s get%3$s() { return %2$s; } public void set%3$s(%1$s value) { %2$s = value; }"
                .formatted(type, name, StringUtils.capitalize(name)));
        return this;
    }

    JavaClass member(String code) {
        members.add(code);
        return this;
    }

    /** Accessors are left out of what people read. */
    String render(boolean withAccessors) {
        return Stream.concat(members.stream(), withAccessors ? accessors.stream() : Stream.empty())
                .map(member -> "    " + member + "\n")
                .collect(Collectors.joining("", head.strip() + " {\n", "}\n"));
    }

    /** Some code, or nothing. */
    static String when(boolean condition, String code) {
        return condition ? code + " " : "";
    }
}
