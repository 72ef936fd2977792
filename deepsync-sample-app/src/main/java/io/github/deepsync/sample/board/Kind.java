package io.github.deepsync.sample.board;

import io.github.deepsync.sample.model.BaseEntity;
import io.github.deepsync.sample.model.Diamond;
import io.github.deepsync.sample.model.Post;
import io.github.deepsync.sample.model.Ring;
import io.github.deepsync.sample.model.Site;
import io.github.deepsync.sample.model.Subtask;
import io.github.deepsync.sample.model.Tag;
import io.github.deepsync.sample.model.Task;
import io.github.deepsync.sample.model.User;

/** The sample's entity types. */
public enum Kind {
    SITE(Site.class),
    USER(User.class),
    POST(Post.class),
    TAG(Tag.class),
    TASK(Task.class),
    SUBTASK(Subtask.class),
    DIAMOND(Diamond.class),
    RING(Ring.class);

    private final Class<? extends BaseEntity> type;

    Kind(Class<? extends BaseEntity> type) {
        this.type = type;
    }

    public Class<? extends BaseEntity> type() {
        return type;
    }

    public String label() {
        return type.getSimpleName();
    }

    /** Names a row among those of all kinds. */
    public String key(Object id) {
        return label() + "-" + id;
    }
}
