package io.github.deepsync.sample.board;

import io.github.deepsync.DeepSync;
import io.github.deepsync.sample.model.BaseEntity;
import io.github.deepsync.sample.model.Completable;
import io.github.deepsync.sample.model.Diamond;
import io.github.deepsync.sample.model.Post;
import io.github.deepsync.sample.model.Ring;
import io.github.deepsync.sample.model.Site;
import io.github.deepsync.sample.model.Switchable;
import io.github.deepsync.sample.model.Task;
import io.github.deepsync.sample.model.User;
import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import org.springframework.transaction.annotation.Transactional;

/** Reads every row, deleted or not. The sample has few. */
@Component
public class Board {

    private final EntityManager entities;

    private final DeepSync deepSync;

    Board(EntityManager entities, DeepSync deepSync) {
        this.deepSync = deepSync;
        this.entities = entities;
    }

    @Transactional(readOnly = true)
    public List<Node> nodes() {
        return deepSync.withDeleted(this::read);
    }

    private List<Node> read() {
        List<Node> nodes = new ArrayList<>();
        for (Kind kind : Kind.values()) {
            for (BaseEntity row : all(kind.type())) {
                nodes.add(new Node(
                        kind,
                        row.getId(),
                        row.getName(),
                        valueOf(row),
                        row.isDeleted(),
                        row.isDeletedByCascade(),
                        targetsOf(row)));
            }
        }
        return nodes;
    }

    private static String valueOf(BaseEntity row) {
        if (row instanceof Switchable switchable) {
            return switchable.isActive() ? "active" : "inactive";
        } else if (row instanceof Completable completable) {
            return completable.isDone() ? "done" : "open";
        } else if (row instanceof Diamond diamond) {
            return diamond.getPrice().toPlainString();
        } else if (row instanceof Ring ring) {
            return ring.getTotalPrice().toPlainString();
        }
        return "live";
    }

    private Set<String> targetsOf(BaseEntity row) {
        if (row instanceof Site site) {
            return keys(Kind.USER, site.getUsers().stream());
        } else if (row instanceof User user) {
            return keys(Kind.POST, user.getPosts().stream());
        } else if (row instanceof Post post) {
            return keys(Kind.TAG, post.getTags().stream());
        } else if (row instanceof Task task) {
            return keys(Kind.SUBTASK, task.getSubtasks().stream());
        } else if (row instanceof Diamond diamond) {
            return keys(Kind.RING, all(Ring.class).stream().filter(ring -> ring.getDiamonds()
                    .contains(diamond)));
        }
        return Set.of();
    }

    private <T> List<T> all(Class<T> type) {
        return entities.createQuery("from " + type.getSimpleName() + " order by id", type)
                .getResultList();
    }

    private static Set<String> keys(Kind kind, Stream<? extends BaseEntity> rows) {
        return rows.map(row -> kind.key(row.getId())).collect(Collectors.toCollection(TreeSet::new));
    }
}
