package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import io.github.deepsync.trash.Partners.Citizen;
import io.github.deepsync.trash.Partners.Locker;
import io.github.deepsync.trash.Partners.Passport;
import io.github.deepsync.trash.Partners.Permit;
import io.github.deepsync.trash.Partners.Profile;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

@Uses(model = Partners.class)
class PartnersTest extends Contract {

    @BeforeEach
    void fill() {
        Partners.fill(jdbc);
    }

    @OnEachDatabase
    void aRemovedOrphanDoesNotComeBackUntilItIsRestored() {
        edit(Citizen.class, 1, citizen -> {
            citizen.passport = null;
            citizen.locker = null;
        });

        edit(Citizen.class, 1, citizen -> assertThat(Stream.of(citizen.passport, citizen.locker))
                .containsOnlyNulls());
        assertThat(deepSync.withDeleted(() -> find(Citizen.class, 1).passport.id))
                .isOne();

        deepSync.restore(Passport.class, 1);
        deepSync.restore(Locker.class, 1);
        edit(Citizen.class, 1, citizen -> assertThat(Stream.of(citizen.passport, citizen.locker))
                .doesNotContainNull());
    }

    @OnEachDatabase
    void anOrphanIsReplacedInOneFlushAndKeepsItsKeyWhereTheIndexAllows() {
        edit(Citizen.class, 1, citizen -> {
            citizen.passport = with(new Passport(), 2, passport -> passport.citizen = citizen);
            citizen.locker = with(new Locker(), 2, locker -> locker.citizen = citizen);
        });

        assertThat(column(Integer.class, "citizen_id", "passport")).containsExactly(1, 1);
        assertThat(column(Integer.class, "citizen_id", "locker")).containsExactly(null, 1);
        edit(Citizen.class, 1, citizen -> assertThat(List.of(citizen.passport.id, citizen.locker.id))
                .containsOnly(2));
    }

    @OnEachDatabase
    void aSuccessorTakesTheUniqueKeyOfAHiddenPartner() {
        remove(Locker.class, 1);

        tx(() -> em.persist(with(new Locker(), 2, locker -> locker.citizen = em.getReference(Citizen.class, 1))));

        assertThat(column(Integer.class, "citizen_id", "locker")).containsExactly(null, 1);
    }

    @OnEachDatabase
    void anyOtherReferenceShowsThePartnerThatWasDeletedLast() {
        remove(Permit.class, 1);
        addPermit(0);
        remove(Permit.class, 0);
        remove(Profile.class, 1);

        edit(Citizen.class, 1, citizen -> assertThat(List.of(citizen.permit.id, citizen.profile.id))
                .containsExactly(0, 1));
    }

    @OnEachDatabase
    void aLivePartnerWinsHoweverItsOwnerIsLoaded() {
        remove(Permit.class, 1);
        addPermit(2);

        List<Supplier<Citizen>> ways = List.of(
                () -> find(Citizen.class, 1),
                () -> em.createQuery("from Citizen", Citizen.class).getSingleResult(),
                () -> em.createQuery("from Citizen c join fetch c.permit", Citizen.class)
                        .getSingleResult(),
                () -> deepSync.withDeleted(() -> find(Permit.class, 1).citizen));
        ways.forEach(way -> tx(() -> assertThat(way.get().permit.id).isEqualTo(2)));
    }

    private void addPermit(int id) {
        tx(() -> em.persist(with(new Permit(), id, permit -> permit.citizen = em.getReference(Citizen.class, 1))));
    }
}
