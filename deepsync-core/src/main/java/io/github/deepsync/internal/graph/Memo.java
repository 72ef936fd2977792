package io.github.deepsync.internal.graph;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** An answer about the graph that is worked out once for each subject, since every cascade asks for it. */
final class Memo<K, V> {
    private final Map<K, V> answers = new ConcurrentHashMap<>();

    private final Function<K, V> question;

    Memo(Function<K, V> question) {
        this.question = question;
    }

    V of(K subject) {
        V answer = answers.get(subject);
        return answer != null ? answer : answers.computeIfAbsent(subject, question);
    }
}
