package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.Touch;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Roll-ups of every function, and roll-ups that feed values, other roll-ups and touches. */
class Shop {
    @Entity(name = "Ring")
    static class Ring extends Deletable {
        @Version
        int version;

        BigDecimal basePrice = BigDecimal.TEN;

        @Rollup(function = Aggregate.SUM, of = "diamonds.price", plus = "basePrice")
        @Column(precision = 8, scale = 2)
        BigDecimal totalPrice;

        @Rollup(function = Aggregate.AVG, of = "diamonds.price")
        BigDecimal meanPrice;

        @Rollup(function = Aggregate.MIN, of = "diamonds.price")
        BigDecimal lowestPrice;

        @Rollup(function = Aggregate.MAX, of = "diamonds.cutOn")
        LocalDate lastCutOn;

        @Rollup(function = Aggregate.SUM, of = "diamonds.facets", where = "grade = 'A' or price > 100")
        short fineFacets;

        @ManyToMany
        Set<Diamond> diamonds = new HashSet<>();
    }

    @Entity(name = "Diamond")
    static class Diamond extends Deletable {
        BigDecimal price;
        LocalDate cutOn;
        int facets;
        String grade = "B";
        String note;
    }

    @Entity(name = "Press")
    static class Press extends Identified {
        @Version
        long version;
    }

    @Entity(name = "Writer")
    static class Writer extends Deletable {
        @Rollup(function = Aggregate.COUNT, of = "stories", where = "visible = true")
        int visibleStories;

        @Rollup(function = Aggregate.SUM, of = "stories.visibleChapters")
        long chapters;

        @OneToMany(mappedBy = "writer")
        List<Story> stories = new ArrayList<>();

        @Touch
        @ManyToOne(fetch = FetchType.LAZY)
        Press press;
    }

    @Entity(name = "Story")
    static class Story extends Deletable {
        String title;

        @Syncable(rule = Agreement.ANY)
        boolean visible;

        @Rollup(function = Aggregate.COUNT, of = "chapters", where = "visible")
        int visibleChapters;

        @ManyToOne(fetch = FetchType.LAZY)
        Writer writer;

        @SyncFrom(onDelete = DeleteRule.IGNORE)
        @OneToMany(mappedBy = "story")
        List<Chapter> chapters = new ArrayList<>();
    }

    @Entity(name = "Chapter")
    static class Chapter extends Deletable {
        @Syncable
        boolean visible = true;

        @ManyToOne(fetch = FetchType.LAZY)
        Story story;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Licence licence;
    }

    @Entity(name = "Licence")
    static class Licence extends Deletable {}

    @Entity(name = "Directory")
    static class Directory extends Identified {
        long ownSize;

        @Rollup(function = Aggregate.SUM, of = "children.totalSize", plus = "ownSize")
        long totalSize;

        @ManyToOne(fetch = FetchType.LAZY)
        Directory parent;

        @OneToMany(mappedBy = "parent")
        List<Directory> children = new ArrayList<>();
    }

    /** Rings 1 and 2 have diamond 1, at 20. Ring 3 has none, and diamond 2, at 5, is on no ring. */
    static Object[] rings() {
        Diamond diamond = with(new Diamond(), 1, each -> each.price = new BigDecimal(20));
        return new Object[] {
            diamond,
            with(new Diamond(), 2, each -> each.price = new BigDecimal(5)),
            with(new Ring(), 1, ring -> ring.diamonds.add(diamond)),
            with(new Ring(), 2, ring -> ring.diamonds.add(diamond)),
            with(new Ring(), 3)
        };
    }

    /** Writer 1 has story 1, with chapters 1 and 2, and story 2, with chapter 3, which is under licence 1. Writer 2 has none. */
    static Object[] stories() {
        Press press = with(new Press(), 1);
        Writer writer = with(new Writer(), 1, each -> each.press = press);
        Story first = with(new Story(), 1, story -> story.writer = writer);
        Story second = with(new Story(), 2, story -> story.writer = writer);
        Licence licence = with(new Licence(), 1);
        Chapter licensed = with(new Chapter(), 3, chapter -> chapter.story = second);
        licensed.licence = licence;
        return new Object[] {
            press,
            writer,
            with(new Writer(), 2),
            first,
            second,
            licence,
            with(new Chapter(), 1, chapter -> chapter.story = first),
            with(new Chapter(), 2, chapter -> chapter.story = first),
            licensed
        };
    }
}
