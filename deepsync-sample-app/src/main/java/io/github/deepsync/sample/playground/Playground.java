package io.github.deepsync.sample.playground;

import io.github.deepsync.DeepSync;
import io.github.deepsync.SyncReport;
import io.github.deepsync.sample.board.Board;
import io.github.deepsync.sample.board.Kind;
import io.github.deepsync.sample.board.Node;
import io.github.deepsync.sample.model.Completable;
import io.github.deepsync.sample.model.Diamond;
import io.github.deepsync.sample.model.Switchable;
import jakarta.persistence.EntityManager;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Service;
import org.springframework.transaction.support.TransactionTemplate;

/** Carries out a visitor's actions. */
@Service
@Profile("web")
class Playground {

    private final EntityManager entities;
    private final DeepSync deepSync;
    private final TransactionTemplate transactions;
    private final Board board;
    private final StatementLog log;

    Playground(
            EntityManager entities,
            DeepSync deepSync,
            TransactionTemplate transactions,
            Board board,
            StatementLog log) {
        this.entities = entities;
        this.deepSync = deepSync;
        this.transactions = transactions;
        this.board = board;
        this.log = log;
    }

    /** A flush returns no report, so every action is previewed first, to learn which rows are held back. */
    Outcome run(Node node, Action action, BigDecimal price, boolean preview) {
        List<Node> before = board.nodes();
        List<Node> previewed = new ArrayList<>();
        List<String> statements = new ArrayList<>();
        SyncReport report = deepSync.preview(() -> {
            statements.addAll(log.of(() -> apply(node, action, price)));
            previewed.addAll(board.nodes());
        });
        if (!preview) {
            statements.clear();
            statements.addAll(log.of(() -> transactions.executeWithoutResult(status -> apply(node, action, price))));
        }
        List<Node> after = preview ? previewed : board.nodes();
        return new Outcome(
                action.label() + " " + node.kind().label() + " " + node.name(),
                preview,
                after,
                after.stream()
                        .filter(row -> !before.contains(row))
                        .map(Node::key)
                        .collect(Collectors.toSet()),
                heldBack(report),
                report.toString().lines().toList(),
                statements);
    }

    private void apply(Node node, Action action, BigDecimal price) {
        Class<?> type = node.kind().type();
        switch (action) {
            case ACTIVATE, DEACTIVATE ->
                ((Switchable) entities.find(type, node.id())).setActive(action == Action.ACTIVATE);
            case COMPLETE, REOPEN -> ((Completable) entities.find(type, node.id())).setDone(action == Action.COMPLETE);
            case REPRICE -> entities.find(Diamond.class, node.id()).setPrice(price);
            case DELETE -> entities.remove(entities.find(type, node.id()));
            case RESTORE -> deepSync.restore(type, node.id());
        }
        entities.flush();
    }

    private static Set<String> heldBack(SyncReport report) {
        return Arrays.stream(Kind.values())
                .flatMap(kind -> report.steps().stream()
                        .filter(step -> step.entityType() == kind.type())
                        .flatMap(step -> step.heldBackIds().stream())
                        .map(kind::key))
                .collect(Collectors.toSet());
    }
}
