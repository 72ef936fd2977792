package io.github.deepsync.docs;

import static io.github.deepsync.Aggregate.COUNT;
import static io.github.deepsync.Aggregate.SUM;
import static jakarta.persistence.FetchType.LAZY;

import io.github.deepsync.Agreement;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncListener;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.TouchedBy;
import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.support.Identified;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLRestriction;
import org.springframework.cache.Cache;
import org.springframework.cache.concurrent.ConcurrentMapCache;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.transaction.event.TransactionalEventListener;

/** The entities and beans that the README and the manual quote. */
class Examples {

    @Entity(name = "Author")
    static class Author extends Identified {
        @Syncable
        boolean active = true;

        @Deleted
        Instant deletedAt;

        @Rollup(function = COUNT, of = "posts")
        int postCount;

        @SyncTo
        @OneToMany(mappedBy = "author")
        List<Post> posts;
    }

    @Entity(name = "Post")
    static class Post extends Identified {
        @Syncable
        boolean active = true;

        @Deleted
        Instant deletedAt;

        @DeletedByCascade
        boolean deletedByCascade;

        @ManyToOne(fetch = LAZY)
        Author author;
    }

    @Entity(name = "Reply")
    @SQLDelete(sql = "update reply set deleted = true where id = ?")
    @SQLRestriction("deleted = false")
    static class Reply extends Identified {
        @SoftDeleteMarker
        boolean deleted;

        @DeletedByCascade
        boolean deletedByCascade;

        @SyncFrom(onDelete = DeleteRule.ALWAYS)
        @ManyToOne(fetch = LAZY)
        Post post;
    }

    @Entity(name = "Task")
    static class Task extends Identified {
        @Syncable(rule = Agreement.ALL)
        boolean done;

        @SyncTo
        @SyncFrom
        @OneToMany(mappedBy = "task")
        List<Subtask> subtasks;
    }

    @Entity(name = "Subtask")
    static class Subtask extends Identified {
        @Syncable(name = "done")
        boolean finished;

        @ManyToOne(fetch = LAZY)
        Task task;
    }

    @Entity(name = "Ring")
    static class Ring extends Identified {
        BigDecimal basePrice;

        @ManyToMany
        Set<Diamond> diamonds;

        @Rollup(function = SUM, of = "diamonds.price", plus = "basePrice")
        BigDecimal totalPrice;
    }

    @Entity(name = "Story")
    static class Story extends Identified {
        @OneToMany
        @JoinColumn
        List<Chapter> chapters;

        @Rollup(function = COUNT, of = "chapters", where = "visible = true")
        int visibleChapters;
    }

    @Entity(name = "Chapter")
    static class Chapter extends Identified {
        boolean visible;
    }

    @Entity(name = "Diamond")
    static class Diamond extends Identified {
        BigDecimal price;
    }

    @Entity(name = "Recipe")
    static class Recipe extends Identified {
        @Version
        int version;

        @TouchedBy
        @OneToMany
        @JoinColumn
        List<Ingredient> ingredients;
    }

    @Entity(name = "Ingredient")
    static class Ingredient extends Identified {
        String name;
    }

    @Entity(name = "ChangeLog")
    static class ChangeLog {
        @Id
        @GeneratedValue
        Long id;

        String cascadeId;
        String entry;

        ChangeLog() {}

        ChangeLog(String cascadeId, String entry) {
            this.cascadeId = cascadeId;
            this.entry = entry;
        }
    }

    interface Authors extends JpaRepository<Author, Integer>, SoftDeleteRepository<Author, Integer> {}

    @Configuration
    @EnableJpaRepositories(
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.ASSIGNABLE_TYPE, classes = Authors.class))
    static class Recipes {
        final Cache postCache = new ConcurrentMapCache("posts");

        @TransactionalEventListener
        void evictPosts(SyncEvent.RowsChanged rows) {
            if (rows.entityType() == Post.class) {
                rows.ids().forEach(postCache::evict);
            }
        }

        @Bean
        SyncListener changeLog(EntityManager em) {
            return event -> {
                if (event instanceof SyncEvent.RowsChanged rows) {
                    for (Object id : rows.ids()) {
                        String entry = rows.kind() + " " + rows.entityType().getSimpleName() + " " + id;
                        em.persist(new ChangeLog(rows.cascadeId(), entry));
                    }
                }
            };
        }
    }
}
