package io.github.deepsync.sample.model;

import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.Table;
import java.util.HashSet;
import java.util.Set;

/** Its users are deactivated or deleted with it, unless another site keeps them. */
@Entity
@Table(name = "sites")
public class Site extends BaseEntity implements Switchable {

    @Syncable
    private boolean active = true;

    @SyncTo
    @ManyToMany(mappedBy = "sites")
    private Set<User> users = new HashSet<>();

    protected Site() {}

    public Site(String name) {
        super(name);
    }

    @Override
    public boolean isActive() {
        return active;
    }

    @Override
    public void setActive(boolean active) {
        this.active = active;
    }

    public Set<User> getUsers() {
        return users;
    }
}
