package io.github.deepsync.deployment;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.TableAccessException;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.MapKeyColumn;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.SecondaryTable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLDeleteAll;
import org.junit.jupiter.api.BeforeEach;

/** What a soft delete keeps stays in its table, with the columns that no mapping names. */
@Uses
class UnmappedColumnsTest extends Deployed {
    @Entity(name = "Tag")
    static class Tag extends Trashable {}

    @Entity(name = "Article")
    static class Article extends Identified {
        @ManyToMany
        @SQLDeleteAll(sql = "delete from in_set where article_id = ?;")
        @JoinTable(name = "in_set", inverseJoinColumns = @JoinColumn(name = "tag_id"))
        Set<Tag> inSet = new HashSet<>();

        @ManyToMany
        @JoinTable(name = "in_bag", inverseJoinColumns = @JoinColumn(name = "tag_id"))
        List<Tag> inBag = new ArrayList<>();

        @ManyToMany
        @OrderColumn(name = "place")
        @JoinTable(name = "in_list", inverseJoinColumns = @JoinColumn(name = "tag_id"))
        List<Tag> inList = new ArrayList<>();

        @ManyToMany
        @MapKeyColumn(name = "slot")
        @JoinTable(name = "in_map", inverseJoinColumns = @JoinColumn(name = "tag_id"))
        Map<String, Tag> inMap = new HashMap<>();

        @ManyToMany
        @SQLDeleteAll(sql = "delete from in_own where article_id = ? or 1 = 0")
        @JoinTable(name = "in_own", inverseJoinColumns = @JoinColumn(name = "tag_id"))
        Set<Tag> inOwn = new HashSet<>();

        List<Collection<Tag>> all() {
            return List.of(inSet, inBag, inList, inMap.values());
        }
    }

    @Entity(name = "Memo")
    @SecondaryTable(name = "memo_body")
    @SQLDelete(sql = "update memo set gone = true where id = ?")
    static class Memo extends Identified {
        @SoftDeleteMarker
        boolean gone;

        @Column(table = "memo_body")
        String body = "text";
    }

    @Entity(name = "Minute")
    static class Minute extends Memo {}

    private static final List<String> JOIN_TABLES = List.of("in_set", "in_bag", "in_list", "in_map");

    private List<Object> kept;

    /** Article 1 has the tags 1 to 3 in each collection, and 2 is deleted. */
    @BeforeEach
    void fill() {
        Stream.concat(JOIN_TABLES.stream(), Stream.of("memo_body")).forEach(this::addColumns);
        List<Tag> tags =
                IntStream.rangeClosed(1, 4).mapToObj(id -> with(new Tag(), id)).toList();
        Article article = with(new Article(), 1);
        for (Tag tag : tags.subList(0, 3)) {
            List.of(article.inSet, article.inBag, article.inList, article.inOwn).forEach(each -> each.add(tag));
            article.inMap.put("k" + tag.id, tag);
        }
        save(tags.toArray());
        save(article);
        JOIN_TABLES.forEach(table -> sql("update " + table + " set weight = 5"));
        deepSync.delete(Tag.class, 2);
        kept = linksToDeleted();
    }

    @OnEachDatabase
    void whenACollectionIsReplaced() {
        edit(Article.class, 1, article -> {
            Tag fresh = find(Tag.class, 4);
            article.inSet = new HashSet<>(Set.of(fresh));
            article.inBag = new ArrayList<>(List.of(fresh));
            article.inList = new ArrayList<>(List.of(fresh));
            article.inMap = new HashMap<>(Map.of("k1", fresh));
        });
        assertKeptBeside(4);
    }

    @OnEachDatabase
    void whenItIsEmptied() {
        edit(Article.class, 1, article -> article.all().forEach(Collection::clear));
        assertKeptBeside();
    }

    @OnEachDatabase
    void whenItIsEditedAndAListClosesUp() {
        edit(Article.class, 1, article -> {
            article.all().forEach(tags -> tags.removeIf(tag -> tag == null || tag.id == 1));
            List.of(article.inSet, article.inBag, article.inList).forEach(tags -> tags.add(find(Tag.class, 4)));
            article.inMap.put("k4", find(Tag.class, 4));
        });
        assertKeptBeside(3, 4);
        tx(() -> assertThat(find(Article.class, 1).inList)
                .extracting(tag -> tag.id)
                .containsExactly(3, 4, 2));
    }

    @OnEachDatabase
    void whenItWasLoadedBeforeARestore() {
        edit(Article.class, 1, article -> {
            assertThat(article.all()).allMatch(tags -> !tags.isEmpty());
            deepSync.restore(Tag.class, 2);
            article.all().forEach(tags -> tags.removeIf(tag -> tag != null && tag.id == 1));
        });
        assertKeptBeside(3);
    }

    @OnEachDatabase
    void aStatementOfTheApplicationsOwnThatWouldDropTheLinksIsRefused() {
        assertThat(failure(TableAccessException.class, () -> edit(Article.class, 1, article -> article.inOwn.clear())))
                .hasMessageContainingAll("in_own", "@SQLDeleteAll");
        assertThat(count("in_own")).isEqualTo(3);
    }

    @OnEachDatabase
    void aSoftRemoveLeavesASecondaryTableAlone() {
        save(with(new Memo(), 1), with(new Memo(), 2), with(new Minute(), 3));
        sql("update memo_body set weight = 5");
        List<Map<String, Object>> before =
                jdbc.queryForList("select id, body, serial_no, weight + 0 from memo_body order by id");
        remove(Memo.class, 1);
        remove(Minute.class, 3);
        assertThat(ids("memo where gone")).containsExactly(1, 3);
        assertThat(jdbc.queryForList("select id, body, serial_no, weight + 0 from memo_body order by id"))
                .isEqualTo(before);

        deepSync.purge(Memo.class, 1);
        tx(() -> em.createQuery("delete from Memo").executeUpdate());
        assertThat(ids("memo_body")).isEmpty();
    }

    private void assertKeptBeside(Integer... live) {
        assertThat(linksToDeleted()).isEqualTo(kept);
        deepSync.restore(Tag.class, 2);
        tx(() -> assertThat(find(Article.class, 1).all()).allSatisfy(tags -> assertThat(tags)
                .filteredOn(Objects::nonNull)
                .extracting(tag -> tag.id)
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(Stream.of(2), Stream.of(live)).toList())));
    }

    private List<Object> linksToDeleted() {
        return JOIN_TABLES.stream()
                .<Object>map(
                        table -> jdbc.queryForMap("select serial_no, weight + 0 from " + table + " where tag_id = 2"))
                .toList();
    }

    /** Neither column could be read and inserted again as it was. */
    private void addColumns(String table) {
        Map<String, String> columns = app.server.isInnoDb()
                ? Map.of("serial_no", "bigint auto_increment unique", "weight", "tinyint(1) not null default 0")
                : Map.of("serial_no", "bigint generated always as identity", "weight", "smallint default 0");
        columns.forEach((name, type) -> {
            sql("alter table " + table + " add column " + name + " " + type);
            atEnd(() -> sql("alter table " + table + " drop column " + name));
        });
    }
}
