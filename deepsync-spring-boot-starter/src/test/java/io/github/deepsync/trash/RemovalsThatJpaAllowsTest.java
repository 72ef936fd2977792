package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.validation.ConstraintViolationException;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** What removes a row without DeepSync removes it with DeepSync too. */
@Uses(properties = "spring.jpa.properties.jakarta.persistence.validation.mode=callback")
class RemovalsThatJpaAllowsTest extends Carts {

    @OnEachDatabase
    void theUsualHelperMakesOrphansThatARestoreGivesBackToTheirParent() {
        edit(Cart.class, 1, cart -> {
            cart.lines.remove(0).cart = null;
            cart.remarks.remove(0).cart = null;
        });
        assertThat(count("line where deleted_at is null") + count("remark where deleted_at is null"))
                .isZero();

        deepSync.restore(Line.class, 1);
        deepSync.restore(Remark.class, 1);

        edit(Cart.class, 1, cart -> assertThat(List.of(cart.lines.size(), cart.remarks.size()))
                .containsOnly(1));
    }

    @OnEachDatabase
    void theParentMayBePartOfTheId() {
        jdbc.update("insert into slot (cart_id, place) values (1, 1)");

        edit(Cart.class, 1, cart -> cart.slots.remove(0).cart = null);

        assertThat(count("slot where cart_id = 1 and deleted_at is not null")).isOne();
    }

    @OnEachDatabase
    void theHelperMayAlsoFollowTheRemove() {
        edit(Line.class, 1, line -> {
            em.remove(line);
            line.cart = null;
        });

        assertThat(ids("line where cart_id = 1 and deleted_at is not null")).containsExactly(1);
    }

    @OnEachDatabase
    void evenAfterAFlush() {
        edit(Line.class, 1, line -> {
            em.remove(line);
            em.flush();
            line.cart = null;
        });

        assertThat(ids("line where cart_id = 1 and deleted_at is not null")).containsExactly(1);
    }

    @OnEachDatabase
    void persistTakesARemoveBackThoughAFindHasFlushedIt() {
        edit(Cart.class, 1, cart -> {
            em.remove(cart);
            assertThat(em.find(Line.class, 1)).isNull();
            em.persist(cart);
        });

        assertThat(count("cart where deleted_at is null") + count("line where deleted_at is null"))
                .isEqualTo(2);
    }

    @OnEachDatabase
    void aChildWithCallbacksMayHaveARequiredKeyThatOnlyItsOwnerMaps() {
        edit(Cart.class, 1, cart -> cart.fees.add(with(new Fee(), 1)));

        remove(Cart.class, 1);

        assertThat(ids("fee where cart_id = 1 and deleted_by_cascade and edits = 1"))
                .containsExactly(1);
    }

    @OnEachDatabase
    void thatKeyMayBeComposite() {
        jdbc.update("insert into slot (cart_id, place) values (1, 1)");
        edit(Cart.class, 1, cart -> cart.slots.get(0).seals.add(with(new Seal(), 1)));

        remove(Cart.class, 1);

        assertThat(ids("seal where slot_place = 1 and deleted_by_cascade")).containsExactly(1);
    }

    @OnEachDatabase
    void aRowThatIsNoLongerValidCanBeDeletedThoughNotEdited() {
        save(with(new Voucher(), 1));
        jdbc.update("update voucher set expires = '2020-01-01'");

        failure(ConstraintViolationException.class, () -> edit(Voucher.class, 1, voucher -> voucher.note = "late"));
        remove(Voucher.class, 1);

        assertThat(ids("voucher where deleted_at is not null and note is null")).containsExactly(1);
    }

    @OnEachDatabase
    void aParentThatIsSavedBackToLifeLeavesTheChildrenThatTheSaveLeftOut() {
        remove(Cart.class, 1);

        deepSync.withDeleted(() -> em.merge(
                with(new Cart(), 1, cart -> cart.remarks.add(with(new Remark(), 1, remark -> remark.cart = cart)))));

        assertThat(Stream.of("cart", "remark", "line").map(table -> count(table + " where deleted_at is null")))
                .containsExactly(1, 1, 0);
    }

    @OnEachDatabase
    void aPreviewInAnOpenSessionPassesOverAKeyThatOnlyTheOwnerMaps() {
        edit(Cart.class, 1, cart -> cart.fees.add(with(new Fee(), 1)));
        EntityManagerFactory factory = app.bean(EntityManagerFactory.class);
        try (EntityManager view = factory.createEntityManager()) {
            TransactionSynchronizationManager.bindResource(factory, new EntityManagerHolder(view));
            assertThat(find(Cart.class, 1).fees).hasSize(1);
            assertThat(deepSync.preview(() -> deepSync.delete(Cart.class, 1)).count(Fee.class))
                    .isOne();
        } finally {
            TransactionSynchronizationManager.unbindResource(factory);
        }
    }
}
