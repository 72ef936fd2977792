package io.github.deepsync.sample.model;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import jakarta.persistence.Entity;
import jakarta.persistence.Index;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Follows its sites, and is followed by its posts. */
@Entity
@Table(name = "users")
public class User extends BaseEntity implements Switchable {

    @Syncable
    private boolean active = true;

    @SyncFrom
    @ManyToMany
    @JoinTable(indexes = {@Index(columnList = "users_id"), @Index(columnList = "sites_id")})
    private Set<Site> sites = new HashSet<>();

    @SyncTo
    @OneToMany(mappedBy = "author")
    private List<Post> posts = new ArrayList<>();

    protected User() {}

    public User(String name, Site... sites) {
        super(name);
        this.sites.addAll(List.of(sites));
    }

    @Override
    public boolean isActive() {
        return active;
    }

    @Override
    public void setActive(boolean active) {
        this.active = active;
    }

    public List<Post> getPosts() {
        return posts;
    }
}
