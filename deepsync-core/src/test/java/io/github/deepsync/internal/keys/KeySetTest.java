package io.github.deepsync.internal.keys;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KeySetTest {

    static Stream<IntFunction<Object>> ids() {
        return Stream.of(
                n -> n,
                n -> (long) n << 40,
                n -> new UUID(n * 0x0123456789ABCDEFL, -n),
                n -> "id" + n,
                n -> List.of(n / 10, "part" + n % 10),
                n -> n == 150 ? (Object) "another kind" : (Object) (long) n);
    }

    @ParameterizedTest
    @MethodSource("ids")
    void itBehavesLikeAHashSet(IntFunction<Object> id) {
        Random random = new Random(1);
        Set<Key> expected = new HashSet<>();
        Set<Key> compact = new KeySet();
        for (int step = 1; step <= 20_000; step++) {
            Key key = new Key(id.apply(random.nextInt(600) - 300));
            switch (random.nextInt(4)) {
                case 0 -> assertThat(compact.remove(key)).isEqualTo(expected.remove(key));
                case 1 -> assertThat(compact.contains(key)).isEqualTo(expected.contains(key));
                default -> assertThat(compact.add(key)).isEqualTo(expected.add(key));
            }
            if (step % 2_000 == 0) {
                Stream.of(expected, compact).forEach(set -> set.removeIf(each -> each.hashCode() % 3 == 0));
                assertThat(compact).containsExactlyInAnyOrderElementsOf(expected);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("ids")
    void sortedKeysAreInLockOrder(IntFunction<Object> id) {
        List<Key> keys =
                new Random(2).ints(500, -100, 100).mapToObj(id).map(Key::new).toList();

        assertThat(KeyList.sorted(keys)).isEqualTo(keys.stream().sorted().toList());
    }
}
