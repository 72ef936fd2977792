package com.example;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import org.hibernate.Version;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.Assert;

/** Fails unless a cascade runs, on the Spring Boot version that the argument names. */
@SpringBootApplication
public class Consumer {

    @Entity(name = "Author")
    static class Author {
        @Id
        int id;

        @Syncable
        boolean active = true;
    }

    @Entity(name = "Post")
    static class Post {
        @Id
        int id;

        @Syncable
        boolean active = true;

        @SyncFrom
        @ManyToOne
        Author author = new Author();
    }

    public static void main(String[] arguments) {
        Assert.state(SpringBootVersion.getVersion().equals(arguments[0]), "the starter forced its Boot version");
        String hibernate = arguments[0].startsWith("3.") ? "6." : "7.";
        Assert.state(Version.getVersionString().startsWith(hibernate), "the starter forced its Hibernate version");
        SpringApplication.run(Consumer.class).close();
    }

    @Bean
    CommandLineRunner cascade(EntityManager em, TransactionTemplate transactions) {
        return arguments -> {
            transactions.executeWithoutResult(status -> {
                Post post = new Post();
                em.persist(post.author);
                em.persist(post);
            });
            transactions.executeWithoutResult(status -> em.find(Author.class, 0).active = false);
            Assert.state(!em.find(Post.class, 0).active, "the post did not follow its author");
        };
    }
}
