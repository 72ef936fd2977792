package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;

import io.github.deepsync.DeleteRule;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Deletable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Site n-m Author 1-n Post n-m Tag, and comments, which belong to a post and to their author. */
class Blog {

    @Entity(name = "Site")
    static class Site extends Deletable {
        @Syncable
        boolean active = true;

        @SyncTo
        @ManyToMany(mappedBy = "sites")
        Set<Author> authors = new HashSet<>();
    }

    @Entity(name = "Author")
    static class Author extends Deletable {
        @Syncable
        boolean active = true;

        String name;

        @SyncFrom
        @ManyToMany
        Set<Site> sites = new HashSet<>();

        @SyncTo
        @OneToMany(mappedBy = "author")
        List<Post> posts = new ArrayList<>();
    }

    @Entity(name = "Post")
    static class Post extends Deletable {
        @Syncable
        boolean active = true;

        String title;

        @ManyToOne(fetch = FetchType.LAZY)
        Author author;

        @SyncTo
        @ManyToMany
        Set<Tag> tags = new HashSet<>();
    }

    @Entity(name = "Tag")
    static class Tag extends Deletable {}

    @Entity(name = "Remark")
    static class Remark extends Deletable {
        @Syncable
        boolean active = true;

        @Version
        int version;

        String text;

        @SyncFrom(onDelete = DeleteRule.ALWAYS)
        @ManyToOne(fetch = FetchType.LAZY)
        Post post;

        @SyncFrom(
                properties = {},
                onDelete = DeleteRule.ALWAYS)
        @ManyToOne(fetch = FetchType.LAZY)
        Author writer;
    }

    /**
     * Author 1 is on sites 1 and 2, and author 2 on site 1 alone. Each has two posts, 11 and 12, and 21 and 22. Tag 1 is on
     * posts 11 and 21, and tag 2 on post 21. Author 1 wrote remark 1 on post 11, and remark 2 on post 21.
     */
    static Object[] rows() {
        Site site1 = with(new Site(), 1);
        Site site2 = with(new Site(), 2);
        Author author1 = with(new Author(), 1, author -> author.sites.addAll(List.of(site1, site2)));
        Author author2 = with(new Author(), 2, author -> author.sites.add(site1));
        Tag tag1 = with(new Tag(), 1);
        Tag tag2 = with(new Tag(), 2);
        Post post11 = post(11, author1, tag1);
        Post post21 = post(21, author2, tag1, tag2);
        return new Object[] {
            site1,
            site2,
            author1,
            author2,
            tag1,
            tag2,
            post11,
            post(12, author1),
            post21,
            post(22, author2),
            remark(1, post11, author1),
            remark(2, post21, author1)
        };
    }

    static Post post(int id, Author author, Tag... tags) {
        return with(new Post(), id, post -> {
            post.author = author;
            post.tags.addAll(List.of(tags));
        });
    }

    static Remark remark(int id, Post post, Author writer) {
        return with(new Remark(), id, remark -> {
            remark.post = post;
            remark.writer = writer;
        });
    }
}
