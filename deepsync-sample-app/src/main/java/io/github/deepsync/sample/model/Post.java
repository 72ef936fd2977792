package io.github.deepsync.sample.model;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Index;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A cascade finds posts by their author, so that column has an index. */
@Entity
@Table(name = "posts", indexes = @Index(columnList = "author_id"))
public class Post extends BaseEntity implements Switchable {

    @Syncable
    private boolean active = true;

    @SyncFrom
    @ManyToOne(fetch = FetchType.LAZY, optional = false)
    private User author;

    @SyncTo
    @ManyToMany
    @JoinTable(indexes = {@Index(columnList = "post_id"), @Index(columnList = "tags_id")})
    private Set<Tag> tags = new HashSet<>();

    protected Post() {}

    public Post(String name, User author, Tag... tags) {
        super(name);
        this.author = author;
        this.tags.addAll(List.of(tags));
    }

    @Override
    public boolean isActive() {
        return active;
    }

    @Override
    public void setActive(boolean active) {
        this.active = active;
    }

    public User getAuthor() {
        return author;
    }

    public Set<Tag> getTags() {
        return tags;
    }
}
