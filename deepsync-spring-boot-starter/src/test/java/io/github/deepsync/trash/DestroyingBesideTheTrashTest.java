package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.OnEachDatabase;

/** A row that cannot be soft-deleted is destroyed as without DeepSync, whatever deleted rows refer to it. */
class DestroyingBesideTheTrashTest extends Carts {

    @OnEachDatabase
    void findMissesWhatGoesWithAnOwnerThatIsDestroyed() {
        save(with(new Pin(), 1, pin -> pin.board = with(new Board(), 1)));

        edit(Board.class, 1, board -> {
            em.remove(board);
            assertThat(em.find(Pin.class, 1)).isNull();
        });
    }

    @OnEachDatabase
    void aRowThatOnlyDeletedRowsAreLinkedToCanBeDestroyed() {
        linkABoard();
        remove(Voucher.class, 1);
        remove(Remark.class, 1);

        remove(Board.class, 1);

        assertThat(count("board") + count("board_vouchers")).isZero();
        assertThat(ids("remark where board_id is null and cart_id = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void soCanOneThatADeletedRowInTheSessionHasAsItsPartner() {
        jdbc.update("insert into board (id, cart_id) values (1, 1)");
        remove(Cart.class, 1);

        edit(Board.class, 1, board -> {
            assertThat(board.cart.board).isSameAs(board);
            em.remove(board);
        });

        assertThat(ids("board")).isEmpty();
    }

    @OnEachDatabase
    void aChildThatCascadesPersistDoesNotTakeItsOwnersRemovalBack() {
        save(with(new Pin(), 1, pin -> pin.board = pin.firstBoard = with(new Board(), 1)));

        remove(Board.class, 1);

        assertThat(ids("board")).isEmpty();
        assertThat(ids("pin where deleted_at is not null")).containsExactly(1);
    }

    @OnEachDatabase
    void orphansThatAreDestroyedLeaveTheirChildrenInTheTrash() {
        jdbc.update("insert into board (id, parent_id) values (1, null)");
        jdbc.update("insert into board (id, parent_id) values (2, 1), (3, 1)");
        jdbc.update("insert into pin (id, board_id, deleted_by_cascade) values (2, 2, false), (3, 3, false)");

        edit(Board.class, 1, board -> board.children.clear());

        assertThat(ids("board")).containsExactly(1);
        assertThat(ids("pin where deleted_at is not null and board_id is null")).containsExactly(2, 3);
    }

    @OnEachDatabase
    void aLiveRowThatRefersToItStillKeepsIt() {
        linkABoard();

        failure(org.hibernate.exception.ConstraintViolationException.class, () -> remove(Board.class, 1));

        assertThat(ids("remark where board_id = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void soDoesALiveOwnerOfAnySubclass() {
        Board board = with(new Board(), 1);
        save(board, with(new GiftVoucher(), 1, voucher -> voucher.shownOn.add(board)));

        failure(org.hibernate.exception.ConstraintViolationException.class, () -> remove(Board.class, 1));

        assertThat(count("showing")).isOne();
    }

    private void linkABoard() {
        Voucher voucher = with(new Voucher(), 1);
        save(voucher, with(new Board(), 1, board -> board.vouchers.add(voucher)));
        jdbc.update("update remark set board_id = 1");
    }
}
