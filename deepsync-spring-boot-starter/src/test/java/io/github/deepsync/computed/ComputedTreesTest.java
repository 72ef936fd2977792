package io.github.deepsync.computed;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Computed;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncListener;
import io.github.deepsync.UnsettledCascadeException;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class ComputedTreesTest extends Contract {
    private static final List<String> HEARD = new CopyOnWriteArrayList<>();

    @Entity(name = "Category")
    static class Category extends Trashable {
        @Version
        int version;

        String name;

        @Computed("concat(coalesce(parent.path, ''), '/', name)")
        String path;

        @Computed("coalesce(parent.depth + 1, 0)")
        int depth;

        @ManyToOne(fetch = FetchType.LAZY)
        Category parent;
    }

    @Entity(name = "Promotion")
    static class Promotion extends Category {}

    /** Its value goes up through a roll-up, and so is no tree of its own. */
    @Entity(name = "Assembly")
    static class Assembly extends Identified {
        int cost;

        @Rollup(function = Aggregate.SUM, of = "parts.price")
        int partsPrice;

        @Computed("2 * (cost + partsPrice)")
        int price;

        @ManyToOne(fetch = FetchType.LAZY)
        Assembly whole;

        @OneToMany(mappedBy = "whole")
        List<Assembly> parts;
    }

    @Configuration
    static class Beans {
        @Bean
        SyncListener listener() {
            return event -> {
                if (event instanceof SyncEvent.RowsChanged rows && Objects.equals(rows.property(), "path")) {
                    HEARD.add((String) rows.value());
                }
            };
        }
    }

    @BeforeEach
    void fill() {
        Category a = category(new Category(), 1, "a", null);
        Category b = category(new Promotion(), 2, "b", a);
        Category c = category(new Category(), 3, "c", b);
        save(a, b, c, category(new Category(), 4, "d", c), category(new Category(), 5, "e", null));
        HEARD.clear();
    }

    @OnEachDatabase
    void pathsAndDepthsFollowARenameAndAMove() {
        assertThat(paths()).containsExactly("/a", "/a/b", "/a/b/c", "/a/b/c/d", "/e");
        edit(Category.class, 1, root -> root.name = "x");
        assertThat(paths()).containsExactly("/x", "/x/b", "/x/b/c", "/x/b/c/d", "/e");
        edit(Category.class, 3, category -> category.parent = find(Category.class, 5));
        assertThat(paths()).containsExactly("/x", "/x/b", "/e/c", "/e/c/d", "/e");
        assertThat(column(Integer.class, "depth", "category")).containsExactly(0, 1, 1, 2, 0);
        assertThat(column(Integer.class, "version", "category")).containsExactly(1, 1, 2, 2, 0);
    }

    @OnEachDatabase
    void aRowBelowTwoChangesTakesItsFinalPathAtOnce() {
        tx(() -> {
            Category low = find(Category.class, 3);
            Category root = find(Category.class, 1);
            low.name = "y";
            root.name = "x";
        });
        assertThat(HEARD).containsExactlyInAnyOrder("/x", "/x/b", "/x/b/y", "/x/b/y/d");
    }

    @OnEachDatabase
    void aMoveThatMakesARingFailsAndChangesNothing() {
        for (int below : List.of(1, 4)) {
            assertThat(failure(
                            UnsettledCascadeException.class,
                            () -> edit(Category.class, 1, root -> root.parent = find(Category.class, below))))
                    .hasMessageContaining("its own ancestor");
        }
        assertThat(ids("category where parent_id is null and version = 0")).containsExactly(1, 5);
        assertThat(HEARD).isEmpty();
    }

    @OnEachDatabase
    void aDeletedRowHoldsItsPathUntilItIsRestored() {
        remove(Category.class, 2);
        edit(Category.class, 1, root -> root.name = "x");
        assertThat(paths()).containsExactly("/x", "/a/b", "/a/b/c", "/a/b/c/d", "/e");
        deepSync.restore(Category.class, 2);
        assertThat(paths()).containsExactly("/x", "/x/b", "/x/b/c", "/x/b/c/d", "/e");
    }

    @OnEachDatabase
    void aRepairFillsANewColumn() {
        jdbc.update("update category set path = null, depth = 0");
        deepSync.repair();
        assertThat(paths()).containsExactly("/a", "/a/b", "/a/b/c", "/a/b/c/d", "/e");
        assertThat(deepSync.verify().isClean()).isTrue();
    }

    @OnEachDatabase
    void aValueAndARollupCanFeedEachOtherUpATreeButNotRoundARing() {
        Assembly top = with(new Assembly(), 1);
        Assembly middle = with(new Assembly(), 2, part -> part.whole = top);
        save(top, middle, with(new Assembly(), 3, part -> part.whole = middle));
        edit(Assembly.class, 3, part -> part.cost = 1);
        assertThat(column(Integer.class, "price", "assembly")).containsExactly(8, 4, 2);
        failure(
                UnsettledCascadeException.class,
                () -> edit(Assembly.class, 1, whole -> whole.whole = find(Assembly.class, 3)));
        assertThat(column(Integer.class, "price", "assembly")).containsExactly(8, 4, 2);
    }

    private List<String> paths() {
        return column(String.class, "path", "category");
    }

    private static Category category(Category category, int id, String name, Category parent) {
        category.name = name;
        category.parent = parent;
        return with(category, id);
    }
}
