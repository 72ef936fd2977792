package io.github.deepsync.concurrency;

import static io.github.deepsync.support.Identified.with;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.Touch;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** One-way edges whose outcome plain SQL can check, whatever the order of the transactions. */
class Office {
    @Entity(name = "Task")
    static class Task extends Identified {
        @Syncable(rule = Agreement.ALL)
        boolean done;

        @Rollup(function = Aggregate.COUNT, of = "subtasks")
        int size;

        @SyncFrom
        @OneToMany(mappedBy = "task")
        List<Subtask> subtasks = new ArrayList<>();
    }

    @Entity(name = "Subtask")
    @Table(indexes = @Index(columnList = "task_id"))
    static class Subtask extends Deletable {
        @Syncable
        boolean done;

        @ManyToOne(fetch = FetchType.LAZY)
        Task task;
    }

    @Entity(name = "Site")
    static class Site extends Identified {
        @Syncable
        boolean active = true;
    }

    @Entity(name = "Member")
    static class Member extends Identified {
        @Syncable(rule = Agreement.ANY)
        boolean active = true;

        @SyncFrom
        @ManyToMany
        Set<Site> sites = new HashSet<>();
    }

    /** Follows the same sites by the default rule. */
    @Entity(name = "Guest")
    static class Guest extends Identified {
        @Syncable
        boolean active = true;

        @SyncFrom
        @ManyToMany
        Set<Site> sites = new HashSet<>();
    }

    @Entity(name = "Post")
    @Table(indexes = @Index(columnList = "member_id"))
    static class Post {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Integer id;

        @Syncable(rule = Agreement.MIRROR)
        boolean active = true;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Member member;
    }

    @Entity(name = "Owner")
    static class Owner extends Deletable {}

    @Entity(name = "Label")
    static class Label extends Deletable {
        @SyncFrom
        @ManyToMany
        Set<Owner> owners = new HashSet<>();
    }

    @Entity(name = "Profile")
    static class Profile extends Identified {
        @Version
        int version;
    }

    @Entity(name = "Follow")
    static class Follow extends Identified {
        @Touch
        @ManyToOne(fetch = FetchType.LAZY)
        Profile follower;

        @Touch
        @ManyToOne(fetch = FetchType.LAZY)
        Profile followed;
    }

    /** Each query finds the rows that no serial order of transactions could have left. */
    static final List<String> WRONG = List.of(
            "task t where size <> (select count(*) from subtask where task_id = t.id and deleted_at is null)",
            "task t where size > 0 and done = (exists (select 1 from subtask where task_id = t.id and deleted_at is null and not done))",
            "member m where exists (select 1 from member_sites where member_id = m.id) and active <> (exists (select 1 from member_sites l join site s on s.id = sites_id where member_id = m.id and s.active))",
            "guest g where not exists (select 1 from guest_sites l join site s on s.id = sites_id where guest_id = g.id and s.active = g.active)",
            "post p where active <> (select active from member where id = p.member_id)",
            "label a where (deleted_at is null) <> (exists (select 1 from label_owners l join owner o on o.id = owners_id where label_id = a.id and o.deleted_at is null))");

    /** Row n of each type. A task has subtasks 2n - 1 and 2n; members, guests and labels have sources n and the next. */
    static Object[] rows(int count) {
        List<Object> rows = new ArrayList<>();
        List<Site> sites = IntStream.rangeClosed(1, count)
                .mapToObj(id -> with(new Site(), id))
                .toList();
        List<Owner> owners = IntStream.rangeClosed(1, count)
                .mapToObj(id -> with(new Owner(), id))
                .toList();
        rows.addAll(sites);
        rows.addAll(owners);
        for (int id = 1; id <= count; id++) {
            List<Site> both = List.of(sites.get(id - 1), sites.get(id % count));
            Task task = with(new Task(), id);
            Member member = with(new Member(), id, each -> each.sites.addAll(both));
            Label label = with(new Label(), id);
            label.owners.addAll(List.of(owners.get(id - 1), owners.get(id % count)));
            rows.addAll(List.of(
                    task,
                    subtask(2 * id - 1, task),
                    subtask(2 * id, task),
                    member,
                    post(member),
                    label,
                    with(new Guest(), id, guest -> guest.sites.addAll(both)),
                    with(new Profile(), id)));
        }
        return rows.toArray();
    }

    static Subtask subtask(int id, Task task) {
        return with(new Subtask(), id, subtask -> subtask.task = task);
    }

    static Post post(Member member) {
        Post post = new Post();
        post.member = member;
        return post;
    }

    static Follow follow(int id, EntityManager em, int follower, int followed) {
        return with(new Follow(), id, follow -> {
            follow.follower = em.getReference(Profile.class, follower);
            follow.followed = em.getReference(Profile.class, followed);
        });
    }
}
