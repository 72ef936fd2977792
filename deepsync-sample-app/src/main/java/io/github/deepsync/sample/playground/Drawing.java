package io.github.deepsync.sample.playground;

import io.github.deepsync.sample.board.Kind;
import io.github.deepsync.sample.board.Node;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Places the rows on the page: a column for each kind, with sources to the left of their targets. */
public record Drawing(List<Card> cards, List<String> lines, int width, int height) {

    private static final int CARD_WIDTH = 220;
    private static final int CARD_HEIGHT = 108;
    private static final int COLUMN = 262;
    private static final int ROW = 122;

    /** Each band is a row of columns. */
    private static final List<List<Kind>> BANDS = List.of(
            List.of(Kind.SITE, Kind.USER, Kind.POST, Kind.TAG),
            List.of(Kind.TASK, Kind.SUBTASK, Kind.DIAMOND, Kind.RING));

    /** One row, with its top left corner. */
    public record Card(Node node, List<Action> actions, int x, int y) {}

    /** Draws rows as they are or would be, with the actions that they allow as they are stored. */
    static Drawing of(List<Node> shown, Map<String, Node> stored) {
        Map<String, Card> cards = new LinkedHashMap<>();
        int top = 0;
        for (List<Kind> band : BANDS) {
            int bottom = top;
            for (Kind kind : band) {
                int y = top;
                for (Node node : shown) {
                    if (node.kind() == kind) {
                        cards.put(
                                node.key(),
                                new Card(
                                        node,
                                        Action.on(stored.getOrDefault(node.key(), node)),
                                        band.indexOf(kind) * COLUMN,
                                        y));
                        y += ROW;
                    }
                }
                bottom = Math.max(bottom, y);
            }
            top = bottom + ROW / 4;
        }
        List<String> lines = cards.values().stream()
                .flatMap(from -> from.node().targets().stream()
                        .map(cards::get)
                        .filter(Objects::nonNull)
                        .map(to -> line(from, to)))
                .toList();
        return new Drawing(List.copyOf(cards.values()), lines, (BANDS.get(0).size() - 1) * COLUMN + CARD_WIDTH, top);
    }

    /** An SVG path from the right edge of one card to the left edge of another. */
    private static String line(Card from, Card to) {
        return "M" + (from.x() + CARD_WIDTH) + " " + (from.y() + CARD_HEIGHT / 2) + " L" + to.x() + " "
                + (to.y() + CARD_HEIGHT / 2);
    }
}
