package io.github.deepsync.contract;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Deletable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Index;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import org.springframework.jdbc.core.JdbcTemplate;

/** A plant has lines, which have machines; and a chain of relays. */
class Plant {
    @Entity(name = "Mill")
    static class Mill extends Deletable {
        @Syncable
        boolean running = true;

        String name;
    }

    @Entity(name = "Belt")
    static class Belt extends Deletable {
        @Syncable
        boolean running = true;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Mill mill;
    }

    @Entity(name = "Machine")
    @Table(indexes = @Index(columnList = "belt_id"))
    static class Machine extends Deletable {
        @Syncable
        boolean running = true;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Belt belt;
    }

    @Entity(name = "Relay")
    @Table(indexes = @Index(columnList = "previous_id"))
    static class Relay extends Deletable {
        @Syncable
        boolean running = true;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Relay previous;
    }

    /** Mill 1, with belts that have one machine each. */
    static void belts(App app, int count) {
        JdbcTemplate jdbc = app.bean(JdbcTemplate.class);
        jdbc.update("insert into mill (id, running, deleted_by_cascade) values (1, true, false)");
        jdbc.update("insert into belt (id, running, deleted_by_cascade, mill_id) select n, true, false, 1 from "
                + app.server.numbers(count));
        jdbc.update(
                "insert into machine (id, running, deleted_by_cascade, belt_id) select id, true, false, id from belt");
    }

    static void relays(App app, int count) {
        app.bean(JdbcTemplate.class)
                .update(
                        "insert into relay (id, running, deleted_by_cascade, previous_id) select n, true, false, nullif(n - 1, 0) from "
                                + app.server.numbers(count) + " order by n");
    }
}
