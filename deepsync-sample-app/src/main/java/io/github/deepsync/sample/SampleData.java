package io.github.deepsync.sample;

import io.github.deepsync.DeepSync;
import io.github.deepsync.sample.model.Diamond;
import io.github.deepsync.sample.model.Post;
import io.github.deepsync.sample.model.Ring;
import io.github.deepsync.sample.model.Site;
import io.github.deepsync.sample.model.SiteRepository;
import io.github.deepsync.sample.model.Subtask;
import io.github.deepsync.sample.model.Tag;
import io.github.deepsync.sample.model.Task;
import io.github.deepsync.sample.model.User;
import jakarta.persistence.EntityManager;
import java.math.BigDecimal;
import org.springframework.boot.CommandLineRunner;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;
import org.springframework.transaction.annotation.Transactional;

/** Fills an empty database, and leaves any other as it is. */
@Component
@Order(0)
class SampleData implements CommandLineRunner {

    private final EntityManager entities;
    private final SiteRepository sites;

    private final DeepSync deepSync;

    SampleData(EntityManager entities, SiteRepository sites, DeepSync deepSync) {
        this.deepSync = deepSync;
        this.entities = entities;
        this.sites = sites;
    }

    @Override
    @Transactional
    public void run(String... arguments) {
        if (deepSync.withDeleted(sites::count) > 0) {
            return;
        }
        Site alpha = save(new Site("Alpha"));
        Site beta = save(new Site("Beta"));
        User ada = save(new User("ada", alpha, beta));
        User ben = save(new User("ben", alpha));
        Tag java = save(new Tag("java"));
        Tag sql = save(new Tag("sql"));
        save(new Post("Records", ada, java));
        save(new Post("Streams", ben, java));
        save(new Post("Joins", ben, sql));

        Task release = save(new Task("Release"));
        save(new Subtask("Build", release, true));
        save(new Subtask("Test", release, false));

        Diamond round = save(new Diamond("Round", new BigDecimal(20)));
        Diamond oval = save(new Diamond("Oval", new BigDecimal(35)));
        save(new Ring("Solitaire", BigDecimal.TEN, round));
        save(new Ring("Duet", new BigDecimal(15), round, oval));
    }

    private <T> T save(T entity) {
        entities.persist(entity);
        return entity;
    }
}
