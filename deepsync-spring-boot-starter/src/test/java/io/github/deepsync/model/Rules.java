package io.github.deepsync.model;

import io.github.deepsync.Agreement;
import io.github.deepsync.DeepSyncException;
import io.github.deepsync.DeleteRestrictedException;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.SourceDeletedException;
import io.github.deepsync.UnsettledCascadeException;
import io.github.deepsync.model.Entities.Board;
import io.github.deepsync.model.Entities.Hub;
import io.github.deepsync.model.Entities.Item;
import io.github.deepsync.model.Entities.Scrap;
import io.github.deepsync.model.Shape.Edge;
import io.github.deepsync.model.Shape.Slot;
import io.github.deepsync.model.World.Cell;
import io.github.deepsync.model.World.Ref;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The rules of one flush, row by row and with no thought of speed. */
final class Rules {
    /** The flush must fail, and change nothing. */
    static final class Refusal extends Exception {
        private static final long serialVersionUID = 1L;
        final Class<? extends DeepSyncException> expected;

        Refusal(Class<? extends DeepSyncException> expected) {
            this.expected = expected;
        }
    }

    private final World before;
    private final World written;
    private final World now;

    /** The cells that took their value over the two-way edge, and must not send it back. */
    private final Set<Cell> cameOverTwoWay = new HashSet<>();

    private Rules(World before, World written) {
        this.before = before;
        this.written = written.copy();
        this.now = written.copy();
    }

    /** The world after the cascade, given the one before the flush and the one that the application wrote. */
    static World cascade(World before, World written) throws Refusal {
        Rules rules = new Rules(before, written);
        rules.ignoreWritesToKeptValues();
        rules.restore();
        rules.delete();
        rules.guard();
        for (Slot slot : Shape.SLOTS) {
            if (slot.rule() != null) {
                rules.settle(slot);
            }
        }
        rules.rollUp();
        rules.computeFromTotals();
        rules.touch();
        return rules.now;
    }

    private void ignoreWritesToKeptValues() {
        for (World world : List.of(written, now)) {
            world.values()
                    .replaceAll((cell, value) -> Shape.isKept(cell.row().type(), cell.name())
                            ? before.values().getOrDefault(cell, 0)
                            : value);
        }
    }

    private void restore() {
        Set<Ref> back = new HashSet<>(before.deleted());
        back.removeAll(written.deleted());
        Set<Ref> roots = Set.copyOf(back);
        untilStable(row ->
                now.flagged().contains(row) && !Collections.disjoint(voters(row, edge -> true), back) && back.add(row));
        Predicate<Ref> live = row -> now.isLive(row) || back.contains(row);
        untilStable(row -> !roots.contains(row) && isBereft(row, live, live.negate()) && back.remove(row));
        now.deleted().removeAll(back);
        now.flagged().removeAll(back);
    }

    private void delete() throws Refusal {
        Predicate<Ref> justWent = row -> before.isLive(row) && !now.isLive(row);
        untilStable(row -> now.isLive(row)
                && isBereft(row, now::isLive, justWent)
                && now.deleted().add(row)
                && now.flagged().add(row));
        for (Ref row : List.copyOf(now.rows())) {
            if (row.type() == Scrap.class && written.isLive(row) && !now.isLive(row)) {
                now.destroy(row);
            }
            for (Edge edge : Shape.EDGES) {
                if (edge.onDelete() == DeleteRule.RESTRICT
                        && now.isLive(row)
                        && now.sources(edge, row).stream().anyMatch(justWent)) {
                    throw new Refusal(DeleteRestrictedException.class);
                }
            }
        }
    }

    /** Notes have {@code @Deleted}, so none may be put under a deleted item. */
    private void guard() throws Refusal {
        for (Ref note : now.live(Entities.Note.class)) {
            Set<Ref> items = voters(note, edge -> true);
            boolean placed = !before.isLive(note)
                    || written.links().stream()
                            .anyMatch(link -> link.holder().equals(note)
                                    && !before.links().contains(link));
            if (placed && !items.isEmpty() && items.stream().noneMatch(now::isLive)) {
                throw new Refusal(SourceDeletedException.class);
            }
        }
    }

    /** Whether a row has lost a source under ALWAYS, or its last live voter. */
    private boolean isBereft(Ref row, Predicate<Ref> live, Predicate<Ref> lost) {
        Set<Ref> voters = voters(row, edge -> true);
        return voters(row, edge -> edge.onDelete() == DeleteRule.ALWAYS).stream()
                        .anyMatch(lost)
                || (voters.stream().anyMatch(lost) && voters.stream().noneMatch(live));
    }

    private Set<Ref> voters(Ref row, Predicate<Edge> which) {
        return Shape.EDGES.stream()
                .filter(Edge::votesOnDeletes)
                .filter(which)
                .flatMap(edge -> now.sources(edge, row).stream())
                .collect(Collectors.toSet());
    }

    /** Judges all rows at once on what the round before left, until a round changes nothing. */
    private void settle(Slot slot) throws Refusal {
        for (int round = 0; round < 200; round++) {
            Map<Cell, Integer> verdicts = new HashMap<>();
            now.live(slot.type()).forEach(row -> verdicts.put(new Cell(row, slot.name()), judge(slot, row)));
            if (now.values().entrySet().containsAll(verdicts.entrySet())) {
                verdicts.keySet().stream()
                        .filter(cell -> cell.name().equals("done") && !isEdited(cell))
                        .forEach(cameOverTwoWay::add);
                return;
            }
            now.values().putAll(verdicts);
        }
        throw new Refusal(UnsettledCascadeException.class);
    }

    private int judge(Slot slot, Ref row) {
        int own = written.value(row, slot.name());
        boolean followsLinks = slot.rule() != Agreement.UNANIMOUS;
        boolean prompted = followsLinks && !before.isLive(row);
        Set<Integer> votes = new HashSet<>();
        for (Edge edge : Shape.EDGES) {
            if (edge.target() == slot.type() && edge.properties().contains(slot.name())) {
                prompted |= followsLinks && sourcesCameOrWent(edge, row);
                for (Ref voter :
                        now.sources(edge, row).stream().filter(now::isLive).toList()) {
                    votes.add(now.value(voter, slot.name()));
                    prompted |= isNews(new Cell(voter, slot.name()));
                }
            }
        }
        if (Shape.hasOwnSwitch(slot.type(), slot.name())) {
            prompted |= isEdited(new Cell(row, "enabled"));
            votes.add(now.value(row, "enabled"));
        }
        if (!prompted || votes.isEmpty() || isEdited(new Cell(row, slot.name()))) {
            return own;
        }
        return switch (slot.rule()) {
            case ALL -> Collections.min(votes);
            case ANY -> Collections.max(votes);
            case UNANIMOUS, MIRROR -> votes.size() == 1 ? votes.iterator().next() : own;
        };
    }

    private boolean isEdited(Cell cell) {
        return before.rows().contains(cell.row())
                && !before.values().get(cell).equals(written.values().get(cell));
    }

    private boolean isNews(Cell cell) {
        return isEdited(cell)
                || (!now.values().get(cell).equals(written.values().get(cell)) && !cameOverTwoWay.contains(cell));
    }

    private boolean sourcesCameOrWent(Edge edge, Ref row) {
        Set<Ref> sources = now.sources(edge, row);
        return !sources.equals(before.sources(edge, row))
                || sources.stream().anyMatch(source -> before.isLive(source) != now.isLive(source));
    }

    private void rollUp() {
        for (Ref item : now.live(Item.class)) {
            now.values().put(new Cell(item, "partCount"), (int) now.sources(Shape.PARTS_OF_ITEM, item).stream()
                    .filter(now::isLive)
                    .count());
            now.values().put(new Cell(item, "score"), 10 * now.value(item, "partCount") + ofOwner(item, "colour", 5));
        }
        for (Ref hub : now.live(Hub.class)) {
            List<Ref> owned = now.sources(Shape.ITEMS_OF_HUB, hub).stream()
                    .filter(now::isLive)
                    .toList();
            now.values()
                    .put(
                            new Cell(hub, "weight"),
                            owned.stream()
                                    .mapToInt(item -> now.value(item, "colour") * (now.value(item, "partCount") + 1))
                                    .sum());
            now.values()
                    .put(
                            new Cell(hub, "topScore"),
                            owned.stream()
                                    .max(Comparator.comparing(item -> 10 * now.value(item, "colour") + item.id()))
                                    .map(item -> now.value(item, "score"))
                                    .orElse(0));
            now.values().put(new Cell(hub, "colours"), (int) owned.stream()
                    .map(item -> now.value(item, "colour"))
                    .distinct()
                    .count());
            now.values()
                    .put(
                            new Cell(hub, "doneParts"),
                            now.sources(Shape.ITEMS_OF_HUB, hub).stream()
                                    .filter(item -> now.isLive(item) && now.value(item, "done") == 1)
                                    .mapToInt(item -> now.value(item, "partCount"))
                                    .sum());
        }
    }

    private void computeFromTotals() {
        now.live(Item.class).forEach(item -> now.values()
                .put(new Cell(item, "surplus"), ofOwner(item, "weight", 0) - now.value(item, "partCount")));
    }

    /** A deleted owner still gives its values. */
    private int ofOwner(Ref item, String name, int ifNone) {
        return now.sources(Shape.OWNER_OF_ITEM, item).stream()
                .findAny()
                .map(hub -> now.value(hub, name))
                .orElse(ifNone);
    }

    private void touch() {
        for (Ref board : now.live(Board.class)) {
            boolean touched = sourcesCameOrWent(Shape.TOUCH, board)
                    || now.sources(Shape.TOUCH, board).stream()
                            .filter(now::isLive)
                            .anyMatch(this::isUpdated);
            if (touched && before.rows().contains(board)) {
                now.values().merge(new Cell(board, "version"), 1, Integer::sum);
            }
        }
    }

    private boolean isUpdated(Ref row) {
        return now.values().keySet().stream()
                        .anyMatch(cell ->
                                cell.row().equals(row) && !cell.name().equals("surplus") && isNewlyWritten(cell))
                || Stream.concat(before.links().stream(), written.links().stream())
                        .anyMatch(link -> link.holder().equals(row)
                                && before.links().contains(link)
                                        != written.links().contains(link));
    }

    private boolean isNewlyWritten(Cell cell) {
        return isEdited(cell) || !now.values().get(cell).equals(written.values().get(cell));
    }

    private void untilStable(Predicate<Ref> changes) {
        boolean changed = true;
        while (changed) {
            changed = now.rows().stream().filter(changes).count() > 0;
        }
    }
}
