package io.github.deepsync.sample.playground;

import io.github.deepsync.SourceDeletedException;
import io.github.deepsync.sample.board.Board;
import io.github.deepsync.sample.board.Node;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.context.annotation.Profile;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Controller;
import org.springframework.ui.Model;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.mvc.support.RedirectAttributes;

@Controller
@Profile("web")
class PlaygroundController {

    private static final Pattern PRICE = Pattern.compile("\\d{1,9}(\\.\\d{1,2})?");

    private final Board board;
    private final Playground playground;

    PlaygroundController(Board board, Playground playground) {
        this.board = board;
        this.playground = playground;
    }

    @GetMapping("/")
    String show(Model model) {
        Map<String, Node> stored = stored();
        List<Node> shown = model.getAttribute("outcome") instanceof Outcome outcome
                ? outcome.nodes()
                : List.copyOf(stored.values());
        model.addAttribute(
                "trash", stored.values().stream().filter(Node::inTrash).toList());
        model.addAttribute("drawing", Drawing.of(shown, stored));
        return "playground";
    }

    @PostMapping("/")
    String act(
            @RequestParam String row,
            @RequestParam Action action,
            @RequestParam(defaultValue = "0") String price,
            @RequestParam(defaultValue = "false") boolean preview,
            @RequestHeader(name = "Sec-Fetch-Site", defaultValue = "none") String sender,
            RedirectAttributes next) {
        if (!sender.equals("same-origin") && !sender.equals("none")) {
            throw new ResponseStatusException(
                    HttpStatus.FORBIDDEN, "Only the playground's own page may change its rows.");
        }
        Node node = stored().get(row);
        if (node == null || !Action.on(node).contains(action)) {
            next.addFlashAttribute(
                    "problem", "That row is gone, or has changed since the page was drawn. Choose again.");
        } else if (action == Action.REPRICE && !PRICE.matcher(price).matches()) {
            next.addFlashAttribute(
                    "problem",
                    "\"" + price + "\" is no price. Give up to nine digits and two decimals, such as 19.50.");
        } else {
            try {
                next.addFlashAttribute(
                        "outcome",
                        playground.run(
                                node,
                                action,
                                action == Action.REPRICE ? new BigDecimal(price) : BigDecimal.ZERO,
                                preview));
                next.addFlashAttribute("asked", Map.of("row", row, "action", action, "price", price));
            } catch (SourceDeletedException refused) {
                next.addFlashAttribute("problem", refused.getMessage());
            }
        }
        return "redirect:/";
    }

    private Map<String, Node> stored() {
        Map<String, Node> stored = new LinkedHashMap<>();
        board.nodes().forEach(node -> stored.put(node.key(), node));
        return stored;
    }
}
