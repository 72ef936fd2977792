package io.github.deepsync.trash;

import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToOne;
import jakarta.persistence.Version;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.jdbc.core.JdbcTemplate;

/** One-to-ones whose key is held by the end that can be deleted. */
class Partners {

    @Entity(name = "Citizen")
    static class Citizen extends Trashable {
        @OneToOne(mappedBy = "citizen", cascade = CascadeType.ALL, orphanRemoval = true)
        Passport passport;

        @OneToOne(mappedBy = "citizen", cascade = CascadeType.ALL, orphanRemoval = true)
        Locker locker;

        @OneToOne(mappedBy = "citizen")
        Permit permit;

        @OneToOne(mappedBy = "citizen")
        Profile profile;
    }

    @MappedSuperclass
    abstract static class Document extends Identified {
        @Deleted
        long deleted;

        @DeletedByCascade
        boolean deletedByCascade;
    }

    @Entity(name = "Passport")
    static class Passport extends Document {
        @OneToOne(optional = false)
        Citizen citizen;
    }

    /** Its key may be null, and has the unique constraint that Hibernate gives it. */
    @Entity(name = "Locker")
    static class Locker extends Document {
        @Version
        int version;

        @OneToOne
        Citizen citizen;
    }

    @Entity(name = "Permit")
    static class Permit extends Document {
        @OneToOne
        Citizen citizen;
    }

    @Entity(name = "Profile")
    static class Profile extends Document {
        @MapsId
        @OneToOne
        @JoinColumn(name = "id")
        Citizen citizen;
    }

    /** Gives passports and permits the unique index that the manual advises, and citizen 1 one partner of each kind. */
    static void fill(JdbcTemplate jdbc) {
        for (String table : List.of("passport", "permit")) {
            jdbc.execute("drop table " + table);
            jdbc.execute(
                    "create table " + table
                            + " (id integer primary key, deleted bigint not null, deleted_by_cascade boolean not null, citizen_id integer, unique (citizen_id, deleted))");
        }
        jdbc.update("insert into citizen (id, deleted_by_cascade) values (1, false)");
        jdbc.update("insert into profile (id, deleted, deleted_by_cascade) values (1, 0, false)");
        jdbc.update(
                "insert into locker (id, deleted, deleted_by_cascade, citizen_id, version) values (1, 0, false, 1, 0)");
        Stream.of("passport", "permit")
                .forEach(table -> jdbc.update("insert into " + table + " values (1, 0, false, 1)"));
    }
}
