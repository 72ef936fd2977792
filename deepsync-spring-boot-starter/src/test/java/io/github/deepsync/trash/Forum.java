package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedBy;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.support.Identified;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Table;
import jakarta.persistence.UniqueConstraint;
import jakarta.persistence.Version;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.domain.AuditorAware;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.JpaSpecificationExecutor;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.transaction.annotation.Transactional;

/** Topics with replies and tags, a tree of documents, and their repositories. */
class Forum {
    @MappedSuperclass
    abstract static class Trashable extends Identified {
        @Deleted
        Instant deletedAt;

        @DeletedBy
        String deletedBy;

        @DeletedByCascade
        boolean deletedByCascade;

        String name;

        public String name() {
            return name;
        }
    }

    @Entity(name = "Topic")
    static class Topic extends Trashable {
        @SyncTo
        @OneToMany(mappedBy = "topic")
        List<Reply> replies = new ArrayList<>();

        @Rollup(function = Aggregate.COUNT, of = "replies")
        int size;

        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinColumn(name = "topic_id")
        List<Poll> polls = new ArrayList<>();

        @OneToMany(mappedBy = "topic", cascade = CascadeType.ALL)
        List<Visit> visits = new ArrayList<>();

        @ManyToMany
        @JoinTable(name = "in_set")
        Set<Tag> set = new HashSet<>();

        @ManyToMany
        @JoinTable(name = "in_bag")
        List<Tag> bag = new ArrayList<>();

        @ManyToMany
        @JoinTable(name = "in_list")
        @OrderColumn(name = "place")
        List<Tag> list = new ArrayList<>();

        @ElementCollection
        Set<String> notes = new HashSet<>();

        @OneToOne(mappedBy = "topic", cascade = CascadeType.ALL, orphanRemoval = true)
        Banner banner;

        @OneToOne(cascade = CascadeType.ALL, orphanRemoval = true)
        Tag badge;
    }

    @Entity(name = "Reply")
    static class Reply extends Trashable {
        @Version
        int version;

        @ManyToOne(fetch = FetchType.LAZY)
        Topic topic;
    }

    @Entity(name = "Poll")
    static class Poll extends Trashable {}

    @Entity(name = "Banner")
    static class Banner extends Trashable {
        @OneToOne
        Topic topic;
    }

    /** It cannot be soft-deleted. */
    @Entity(name = "Visit")
    static class Visit extends Identified {
        String name;

        @ManyToOne(fetch = FetchType.LAZY)
        Topic topic;
    }

    @Entity(name = "Tag")
    @Table(uniqueConstraints = @UniqueConstraint(columnNames = {"name", "deleted"}))
    static class Tag extends Identified {
        @Deleted
        long deleted;

        @DeletedByCascade
        boolean deletedByCascade;

        String name;
    }

    @Entity(name = "Document")
    static class Document extends Trashable {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Document parent;
    }

    interface Topics extends JpaRepository<Topic, Integer>, SoftDeleteRepository<Topic, Integer> {
        List<Topic> findByName(String name);

        @Transactional
        void deleteByName(String name);
    }

    interface Documents
            extends JpaRepository<Document, Integer>,
                    JpaSpecificationExecutor<Document>,
                    SoftDeleteRepository<Document, Integer> {}

    interface Tags extends JpaRepository<Tag, Integer>, SoftDeleteRepository<Tag, Integer> {}

    @Configuration
    @EnableJpaRepositories(basePackageClasses = Forum.class, considerNestedRepositories = true)
    static class Beans {
        @Bean
        AuditorAware<String> auditor() {
            return () -> Optional.of("ann");
        }
    }

    /** Topic 1, with replies, polls and tags 1 and 2, a visit, a note, a banner and tag 9 as its badge. Topic 2 has nothing. */
    static Object[] rows() {
        List<Tag> tags = Stream.of(1, 2, 3)
                .map(id -> with(new Tag(), id, tag -> tag.name = "tag" + id))
                .toList();
        Topic topic = with(new Topic(), 1, each -> {
            each.name = "first";
            each.notes.add("note");
            each.badge = with(new Tag(), 9);
        });
        Stream.of(topic.set, topic.bag, topic.list).forEach(linked -> linked.addAll(tags.subList(0, 2)));
        Stream.of(1, 2).forEach(id -> topic.polls.add(with(new Poll(), id)));
        topic.visits.add(with(new Visit(), 1, visit -> visit.topic = topic));
        topic.banner = with(new Banner(), 1, banner -> banner.topic = topic);
        return Stream.concat(tags.stream(), Stream.of(topic, with(new Topic(), 2), reply(1, topic), reply(2, topic)))
                .toArray();
    }

    static Reply reply(int id, Topic topic) {
        return with(new Reply(), id, reply -> reply.topic = topic);
    }
}
