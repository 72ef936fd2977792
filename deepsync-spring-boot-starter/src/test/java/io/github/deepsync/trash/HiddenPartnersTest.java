package io.github.deepsync.trash;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import io.github.deepsync.trash.Partners.Citizen;
import io.github.deepsync.trash.Partners.Permit;
import io.github.deepsync.trash.Partners.Profile;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

@Uses(model = Partners.class, properties = "deepsync.hide-deleted-partners=true")
class HiddenPartnersTest extends Contract {

    @BeforeEach
    void fill() {
        Partners.fill(jdbc);
        remove(Permit.class, 1);
        remove(Profile.class, 1);
    }

    @OnEachDatabase
    void theInverseSideReadsADeletedRowAsNull() {
        List<Supplier<Citizen>> ways =
                List.of(() -> find(Citizen.class, 1), () -> em.createQuery("from Citizen", Citizen.class)
                        .getSingleResult());

        for (Supplier<Citizen> way : ways) {
            tx(() -> assertThat(Stream.of(way.get().permit, way.get().profile)).containsOnlyNulls());
            assertThat(deepSync.withDeleted(() -> Stream.of(way.get().permit, way.get().profile)))
                    .doesNotContainNull();
        }
        assertThat(em.createQuery("select c.id from Citizen c where c.permit is null", Integer.class)
                        .getResultList())
                .containsExactly(1);
    }

    @OnEachDatabase
    void theSideThatHoldsTheKeyStillShowsItsRow() {
        deepSync.restore(Permit.class, 1);
        remove(Citizen.class, 1);

        edit(Permit.class, 1, permit -> assertThat(permit.citizen.id).isOne());
    }
}
