package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Convert;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.hibernate.type.YesNoConverter;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.util.ReflectionUtils;

class BasicTypesTest extends Contract {

    enum Phase {
        DRAFT,
        LIVE
    }

    record Money(long cents) {}

    static class MoneyConverter implements AttributeConverter<Money, String> {
        @Override
        public String convertToDatabaseColumn(Money money) {
            return money == null ? null : money.cents() + "c";
        }

        @Override
        public Money convertToEntityAttribute(String text) {
            return text == null ? null : new Money(Long.parseLong(text.replace("c", "")));
        }
    }

    @MappedSuperclass
    abstract static class Synced extends Identified {
        @Syncable
        @Enumerated(EnumType.STRING)
        Phase phase;

        @Syncable
        Phase numberedPhase;

        @Syncable
        String label;

        @Syncable
        Long amount;

        @Syncable
        Double ratio;

        @Syncable
        BigDecimal price;

        @Syncable
        LocalDate dueOn;

        @Syncable
        Instant seenAt;

        @Syncable
        UUID token;

        @Syncable
        byte[] digest;

        @Syncable
        @Convert(converter = MoneyConverter.class)
        Money fee;

        @Syncable
        @Convert(converter = YesNoConverter.class)
        Boolean approved;

        void fill() {
            phase = Phase.LIVE;
            numberedPhase = Phase.LIVE;
            label = "O'Brien\"; drop table copy; -- ? \\ \u00e9";
            amount = Long.MAX_VALUE;
            ratio = 0.1;
            price = new BigDecimal("12.34");
            dueOn = LocalDate.of(2030, 1, 2);
            seenAt = Instant.parse("2030-01-02T03:04:05.678901Z");
            token = UUID.fromString("f47ac10b-58cc-4372-a567-0e02b2c3d479");
            digest = new byte[] {1, -2, 3};
            fee = new Money(250);
            approved = true;
        }
    }

    @Entity(name = "Original")
    static class Original extends Synced {
        @Syncable
        Integer shelf = 1;
    }

    @Entity(name = "Copy")
    static class Copy extends Synced {
        @Syncable
        int shelf = 1;

        @SyncFrom
        @ManyToOne
        Original original;
    }

    @Entity(name = "Joint")
    static class Joint extends Synced {
        @SyncFrom
        @ManyToMany
        Set<Original> originals = new HashSet<>();
    }

    @BeforeEach
    void fill() {
        Original first = with(new Original(), 1);
        Original second = with(new Original(), 2);
        save(
                first,
                second,
                with(new Copy(), 1, copy -> copy.original = first),
                with(new Joint(), 1, joint -> joint.originals.addAll(List.of(first, second))));
    }

    @OnEachDatabase
    void everyBasicTypeKeepsItsValueAndSoDoesNull() {
        edit(Original.class, 1, Synced::fill);
        assertSame(find(Copy.class, 1), find(Original.class, 1));
        assertSame(find(Joint.class, 1), new Original());

        edit(Original.class, 2, Synced::fill);
        assertSame(find(Joint.class, 1), find(Original.class, 1));
        assertThat(deepSync.verify().differences(Object.class)).isZero();

        tx(() -> em.merge(with(new Original(), 1)));
        assertSame(find(Copy.class, 1), new Original());
    }

    @OnEachDatabase
    void eachTypeAloneReachesTheLastLevel() {
        Original filled = with(new Original(), 1, Synced::fill);
        for (Field field : Synced.class.getDeclaredFields()) {
            ReflectionUtils.makeAccessible(field);
            edit(
                    Original.class,
                    1,
                    original -> ReflectionUtils.setField(field, original, ReflectionUtils.getField(field, filled)));
        }

        assertSame(find(Copy.class, 1), filled);
    }

    @OnEachDatabase
    void textThatDiffersOnlyInCaseIsDifferent() {
        tx(() -> Stream.of(1, 2).forEach(id -> find(Original.class, id).label = "north"));

        edit(Original.class, 1, original -> original.label = "NORTH");

        assertThat(column(String.class, "label", "copy")).containsExactly("NORTH");
        assertThat(column(String.class, "label", "joint")).containsExactly("north");
    }

    @OnEachDatabase
    void aMutableValueIsNotSharedBetweenEntities() {
        tx(() -> {
            Copy copy = find(Copy.class, 1);
            copy.original.digest = new byte[] {1};
            em.flush();
            copy.digest[0] = 2;
        });

        assertThat(find(Copy.class, 1).digest).containsExactly(2);
        assertThat(find(Original.class, 1).digest).containsExactly(1);
    }

    @OnEachDatabase
    void nullForAPrimitiveIsAnError() {
        assertThat(failure(
                        ValueOutOfRangeException.class,
                        () -> edit(Original.class, 1, original -> original.shelf = null)))
                .hasMessageContainingAll("Copy.shelf", "wrapper type");
        assertThat(column(Integer.class, "shelf", "original")).containsExactly(1, 1);
    }

    private static void assertSame(Synced actual, Synced expected) {
        assertThat(actual)
                .usingRecursiveComparison()
                .comparingOnlyFields(Arrays.stream(Synced.class.getDeclaredFields())
                        .map(Field::getName)
                        .toArray(String[]::new))
                .isEqualTo(expected);
    }
}
