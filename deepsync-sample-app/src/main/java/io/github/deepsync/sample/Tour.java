package io.github.deepsync.sample;

import io.github.deepsync.sample.board.Board;
import io.github.deepsync.sample.board.Kind;
import io.github.deepsync.sample.board.Node;
import io.github.deepsync.sample.model.DiamondRepository;
import io.github.deepsync.sample.model.SiteRepository;
import io.github.deepsync.sample.model.SubtaskRepository;
import io.github.deepsync.sample.model.TaskRepository;
import io.github.deepsync.sample.model.UserRepository;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.springframework.boot.CommandLineRunner;
import org.springframework.context.annotation.Profile;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;
import org.springframework.transaction.support.TransactionTemplate;

/** Shows each kind of cascade: the rows before, one line of application code, and the rows after. */
@Component
@Order(1)
@Profile("!web")
class Tour implements CommandLineRunner {

    private static final List<Kind> BLOG = List.of(Kind.SITE, Kind.USER, Kind.POST, Kind.TAG);

    private final SiteRepository sites;
    private final UserRepository users;
    private final TaskRepository tasks;
    private final SubtaskRepository subtasks;
    private final DiamondRepository diamonds;

    private final TransactionTemplate transactions;
    private final Board board;

    Tour(
            SiteRepository sites,
            UserRepository users,
            TaskRepository tasks,
            SubtaskRepository subtasks,
            DiamondRepository diamonds,
            TransactionTemplate transactions,
            Board board) {
        this.sites = sites;
        this.users = users;
        this.tasks = tasks;
        this.subtasks = subtasks;
        this.diamonds = diamonds;

        this.transactions = transactions;
        this.board = board;
    }

    @Override
    public void run(String... arguments) {
        scene(
                "A value flows down where the sources agree. ada is also on Beta, so she stays.",
                List.of(Kind.SITE, Kind.USER, Kind.POST),
                "sites.getByName(\"Alpha\").setActive(false);",
                () -> sites.getByName("Alpha").setActive(false));
        commit(() -> sites.getByName("Alpha").setActive(true));

        Long ben = users.getByName("ben").getId();
        scene(
                "A soft delete takes what has no other source. The tag java is also on a post of ada's.",
                BLOG,
                "users.deleteById(ben);",
                () -> users.deleteById(ben));
        scene(
                "A restore brings back what that delete took.",
                BLOG,
                "users.restoreById(ben);",
                () -> users.restoreById(ben));

        scene(
                "A value flows up. The last subtask completes its task.",
                List.of(Kind.TASK, Kind.SUBTASK),
                "subtasks.getByName(\"Test\").setDone(true);",
                () -> subtasks.getByName("Test").setDone(true));
        commit(() -> subtasks.getByName("Test").setDone(false));

        scene(
                "A status is computed from two counts. With no subtask done, the task is waiting again.",
                List.of(Kind.SUBTASK),
                "subtasks.getByName(\"Build\").setDone(false);",
                () -> subtasks.getByName("Build").setDone(false),
                () -> "Release: " + tasks.getByName("Release").getProgress());
        commit(() -> subtasks.getByName("Build").setDone(true));

        scene(
                "A roll-up follows its parts. Both rings have the round diamond.",
                List.of(Kind.DIAMOND, Kind.RING),
                "diamonds.getByName(\"Round\").setPrice(new BigDecimal(40));",
                () -> diamonds.getByName("Round").setPrice(new BigDecimal(40)));
        commit(() -> diamonds.getByName("Round").setPrice(new BigDecimal(20)));
        System.out.println("\n* changed");
    }

    private void scene(String title, List<Kind> kinds, String code, Runnable work) {
        scene(title, kinds, code, work, () -> "");
    }

    /** Takes a status to show below the rows, unless it is empty. */
    private void scene(String title, List<Kind> kinds, String code, Runnable work, Supplier<String> status) {
        System.out.println("\n" + title + "\n");
        List<Node> before = board.nodes();
        print("before", kinds, before, before);
        String former = status.get();
        printStatus(former, former);
        System.out.println("\n  code    " + code + "\n");
        commit(work);
        print("after", kinds, board.nodes(), before);
        printStatus(status.get(), former);
    }

    private static void printStatus(String status, String former) {
        if (!status.isEmpty()) {
            System.out.printf("  %-8s%-9s%s%n", "", "Status", status + (status.equals(former) ? "" : " *"));
        }
    }

    private void commit(Runnable work) {
        transactions.executeWithoutResult(status -> work.run());
    }

    private static void print(String heading, List<Kind> kinds, List<Node> nodes, List<Node> before) {
        for (Kind kind : kinds) {
            String row = nodes.stream()
                    .filter(node -> node.kind() == kind)
                    .map(node ->
                            "%-22s".formatted(node.name() + ": " + node.state() + (before.contains(node) ? "" : " *")))
                    .collect(Collectors.joining());
            System.out.printf("  %-8s%-9s%s%n", kind == kinds.get(0) ? heading : "", kind.label(), row.stripTrailing());
        }
    }
}
