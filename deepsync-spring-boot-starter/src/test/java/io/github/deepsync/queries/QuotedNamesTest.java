package io.github.deepsync.queries;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToMany;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.Hibernate;

@Uses(properties = "spring.jpa.properties.hibernate.globally_quoted_identifiers=true")
class QuotedNamesTest extends Contract {

    @Entity(name = "Group")
    static class Group extends Trashable {}

    @Entity(name = "Member")
    static class Member extends Identified {
        @ManyToMany
        Set<Group> groups = new HashSet<>();
    }

    @OnEachDatabase
    void aManyToManyIsJoinedAndCounted() {
        List<Group> groups = List.of(with(new Group(), 1), with(new Group(), 2));
        save(groups.get(0), groups.get(1), with(new Member(), 1, member -> member.groups.addAll(groups)));

        remove(Group.class, 1);

        assertThat(em.createQuery("select g.id from Member m join m.groups g", Integer.class)
                        .getResultList())
                .containsExactly(2);
        edit(Member.class, 1, member -> assertThat(Hibernate.size(member.groups))
                .isOne());
    }
}
