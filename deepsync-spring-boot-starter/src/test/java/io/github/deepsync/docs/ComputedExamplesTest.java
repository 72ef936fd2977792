package io.github.deepsync.docs;

import static io.github.deepsync.Aggregate.LAST;
import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Computed;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** What the manual quotes of computed values, the last child and bulk statements. */
@Uses(properties = "deepsync.unseen-writes=cascade")
class ComputedExamplesTest extends Contract {

    @Entity(name = "Client")
    static class Client extends Identified {
        @Rollup(function = LAST, of = "visits.note", orderBy = "heldOn")
        String latestNote;

        @OneToMany(mappedBy = "client")
        List<Visit> visits;
    }

    @Entity(name = "Visit")
    static class Visit extends Identified {
        String note;
        LocalDate heldOn;

        @ManyToOne
        Client client;
    }

    @Entity(name = "Product")
    static class Product extends Identified {
        BigDecimal price;
    }

    /** A line of a parts list. */
    @Entity(name = "Part")
    static class Part extends Identified {
        String name;
        int quantity;

        @Computed("quantity * product.price")
        BigDecimal amount;

        @Computed("concat(coalesce(parent.path, ''), '/', name)")
        String path;

        @Computed("coalesce(parent.depth + 1, 0)")
        int depth;

        @ManyToOne
        Product product;

        @ManyToOne
        Part parent;
    }

    @Entity(name = "Author")
    static class Author extends Identified {
        @Syncable
        boolean active = true;

        Instant lastSeen = Instant.parse("2020-01-01T00:00:00Z");
    }

    @Entity(name = "Post")
    static class Post extends Identified {
        @Syncable
        boolean active = true;

        @SyncFrom
        @ManyToOne
        Author author;
    }

    interface IdleAuthors extends JpaRepository<Author, Integer> {
        @Modifying
        @Query("update Author a set a.active = false where a.active = true and a.lastSeen < :time")
        int deactivateIdle(Instant time);
    }

    @Configuration
    @EnableJpaRepositories(
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.ASSIGNABLE_TYPE, classes = IdleAuthors.class))
    static class Repositories {}

    @OnEachDatabase
    void theLatestNoteIsThatOfTheLastDay() {
        Client client = with(new Client(), 1);
        save(client, visit(1, client, "later", 9), visit(2, client, "earlier", 3));

        assertThat(column(String.class, "latest_note", "client")).containsExactly("later");
    }

    @OnEachDatabase
    void anAmountAPathAndADepthFollowWhatTheyRead() {
        Product bolt = with(new Product(), 1, product -> product.price = BigDecimal.TEN);
        Part frame = with(new Part(), 1, part -> part.name = "frame");
        save(bolt, frame, with(new Part(), 2, part -> {
            part.name = "bolts";
            part.quantity = 3;
            part.product = bolt;
            part.parent = frame;
        }));

        assertThat(ids("part where amount = 30 and path = '/frame/bolts' and depth = 1"))
                .containsExactly(2);
    }

    @OnEachDatabase
    void thePostsFollowAModifyingQuery() {
        Author author = with(new Author(), 1);
        save(author, with(new Post(), 1, post -> post.author = author));
        tx(() -> app.bean(IdleAuthors.class).deactivateIdle(Instant.now()));

        assertThat(ids("post where not active")).containsExactly(1);
    }

    private static Visit visit(int id, Client client, String note, int day) {
        return with(new Visit(), id, visit -> {
            visit.client = client;
            visit.note = note;
            visit.heldOn = LocalDate.of(2026, 1, day);
        });
    }
}
