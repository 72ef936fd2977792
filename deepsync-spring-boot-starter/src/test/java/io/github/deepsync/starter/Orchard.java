package io.github.deepsync.starter;

import static io.github.deepsync.support.Identified.with;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Deletable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.SessionFactory;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;

/** The smallest model that cascades. */
class Orchard {

    @Entity(name = "Tree")
    static class Tree extends Deletable {
        @Syncable
        boolean alive = true;

        @Syncable
        String owner;
    }

    @Entity(name = "Fruit")
    static class Fruit {
        @Id
        String id;

        @Syncable
        boolean alive = true;

        @Syncable
        String owner;

        @SyncFrom
        @ManyToMany
        Set<Tree> trees = new HashSet<>();
    }

    /** Tree 1 has these fruits, and shares the one called "shared" with tree 2. */
    static void plant(EntityManager em, String... fruits) {
        Tree first = with(new Tree(), 1);
        Tree second = with(new Tree(), 2);
        em.persist(first);
        em.persist(second);
        for (String id : fruits) {
            Fruit fruit = new Fruit();
            fruit.id = id;
            fruit.trees.addAll(id.equals("shared") ? List.of(first, second) : List.of(first));
            em.persist(fruit);
        }
    }

    /** Fells a tree with two fruits, in transactions of their own, and returns how many fruits died with it. */
    static long fell(EntityManagerFactory factory) {
        SessionFactory sessions = factory.unwrap(SessionFactory.class);
        sessions.inTransaction(session -> plant(session, "a", "b"));
        sessions.inTransaction(session -> session.find(Tree.class, 1).alive = false);
        return sessions.fromTransaction(
                session -> session.createQuery("select count(*) from Fruit where not alive", Long.class)
                        .getSingleResult());
    }

    /** An application with this model, on a new H2 database. */
    static ApplicationContextRunner application() {
        return new ApplicationContextRunner()
                .withUserConfiguration(App.Root.class)
                .withBean(PersistenceManagedTypes.class, () -> App.entitiesOf(Orchard.class));
    }
}
