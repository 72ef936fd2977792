package io.github.deepsync.docs;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DriftReport;
import io.github.deepsync.SyncReport;
import io.github.deepsync.docs.Examples.Author;
import io.github.deepsync.docs.Examples.Chapter;
import io.github.deepsync.docs.Examples.Diamond;
import io.github.deepsync.docs.Examples.Ingredient;
import io.github.deepsync.docs.Examples.Post;
import io.github.deepsync.docs.Examples.Recipe;
import io.github.deepsync.docs.Examples.Recipes;
import io.github.deepsync.docs.Examples.Reply;
import io.github.deepsync.docs.Examples.Ring;
import io.github.deepsync.docs.Examples.Story;
import io.github.deepsync.docs.Examples.Subtask;
import io.github.deepsync.docs.Examples.Task;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Uses;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;

@Uses(model = Examples.class)
class ExamplesTest extends Contract {

    private final int id = 1;

    @BeforeEach
    void fill() {
        Author author = with(new Author(), id);
        Post post = with(new Post(), 1, each -> each.author = author);
        save(author, post, with(new Reply(), 1, reply -> reply.post = post));
    }

    @OnEachDatabase
    void aValueCascadesAndTheRecipesHearOfIt() {
        Recipes recipes = app.bean(Recipes.class);
        recipes.postCache.put(1, "cached");

        edit(Author.class, id, author -> {
            author.active = false;
        });

        assertThat(ids("post where not active")).containsExactly(1);
        assertThat(recipes.postCache.get(1)).isNull();
        assertThat(column(String.class, "entry", "change_log")).containsExactly("ROLLED_UP Author 1", "UPDATED Post 1");
        assertThat(ids("author where post_count = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void deleteAndRestore() {
        deepSync.delete(Author.class, id);
        SyncReport report = deepSync.restore(Author.class, id);
        long postsBack = report.count(Post.class);

        assertThat(postsBack).isEqualTo(1);
        assertThat(report.count(Reply.class)).isEqualTo(1);
    }

    @OnEachDatabase
    void aRepositoryDeletesSoftly() {
        Examples.Authors authors = app.bean(Examples.Authors.class);

        authors.deleteById(id);
        Optional<Author> none = authors.findById(id);
        Page<Author> trash = authors.findDeleted(PageRequest.of(0, 20));
        authors.restoreById(id);

        assertThat(none).isEmpty();
        assertThat(trash).hasSize(1);

        assertThat(count("post where deleted_at is null")).isOne();
    }

    @OnEachDatabase
    void emptyingTheTrash() {
        deepSync.delete(Author.class, id);
        jdbc.update("update author set deleted_at = '2020-01-01 00:00:00'");
        jdbc.update("update post set deleted_at = '2020-01-01 00:00:00'");

        deepSync.purgeDeletedBefore(Author.class, Instant.now().minus(Duration.ofDays(30)));

        assertThat(count("author") + count("post")).isZero();
    }

    @OnEachDatabase
    void aTaskFollowsItsSubtasks() {
        Task task = with(new Task(), 1);
        save(task, with(new Subtask(), 1, subtask -> subtask.task = task));

        edit(Subtask.class, 1, subtask -> subtask.finished = true);

        assertThat(ids("task where done")).containsExactly(1);
    }

    @OnEachDatabase
    void aStoryCountsItsVisibleChapters() {
        List<Chapter> chapters =
                List.of(with(new Chapter(), 1), with(new Chapter(), 2, chapter -> chapter.visible = true));
        save(chapters.get(0), chapters.get(1), with(new Story(), 1, story -> story.chapters = chapters));

        assertThat(ids("story where visible_chapters = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void aRingAddsUpAndARecipeIsTouched() {
        Diamond diamond = with(new Diamond(), 1, each -> each.price = BigDecimal.TEN);
        Ingredient salt = with(new Ingredient(), 1);
        save(
                diamond,
                with(new Ring(), 1, ring -> ring.diamonds = Set.of(diamond)),
                salt,
                with(new Recipe(), 1, recipe -> recipe.ingredients = List.of(salt)));

        edit(Ingredient.class, 1, ingredient -> ingredient.name = "Salt");

        assertThat(ids("ring where total_price = 10")).containsExactly(1);
        assertThat(ids("recipe where version = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void adoptingExistingData() {
        deepSync.withoutSync(() -> em.find(Author.class, id).active = false);

        DriftReport found = deepSync.verify();
        deepSync.repair();
        SyncReport planned = deepSync.preview(() -> deepSync.syncAll(Author.class));

        assertThat(found.differences(Post.class)).isEqualTo(1);
        assertThat(planned).hasToString("Author -> Post via Author.posts: 1 updated (active = false) [1]");
        assertThat(ids("post where active")).containsExactly(1);
    }

    @OnEachDatabase({Server.H2, Server.MARIADB})
    void askingForTheMigration() {
        jdbc.execute("alter table story drop column visible_chapters");

        List<String> migration = deepSync.checkSchema().stream()
                .flatMap(finding -> finding.sql().stream())
                .toList();

        assertThat(migration).contains("alter table story add column visible_chapters integer default 0 not null");
        migration.forEach(jdbc::execute);
    }

    @OnEachDatabase
    void catchingUpAfterBulkJpql() {
        List<Integer> ids = List.of(id);
        tx(() -> {
            em.createQuery("update Author set active = false where id in :ids")
                    .setParameter("ids", ids)
                    .executeUpdate();
            deepSync.sync(Author.class, ids);
        });

        assertThat(ids("post where not active")).containsExactly(1);
    }
}
