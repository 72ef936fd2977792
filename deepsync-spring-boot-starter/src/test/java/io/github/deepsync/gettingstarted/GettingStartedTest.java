package io.github.deepsync.gettingstarted;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeepSync;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.DefaultApplicationArguments;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** Follows the page of that name, from the tables of an application that has no DeepSync yet. */
@Uses(properties = "spring.jpa.hibernate.ddl-auto=none")
@SuppressWarnings("UnusedVariable") // Hibernate reads the fields.
@ExtendWith(OutputCaptureExtension.class)
class GettingStartedTest extends Contract {
    @Entity(name = "Project")
    public static class Project {
        @Id
        private Long id;

        @Syncable
        private boolean active = true;

        @Deleted
        private Instant deletedAt;

        @Rollup(function = Aggregate.COUNT, of = "tickets")
        private int ticketCount;

        @SyncTo
        @OneToMany(mappedBy = "project")
        private List<Ticket> tickets = new ArrayList<>();

        public void archive() {
            active = false;
        }

        public int getTicketCount() {
            return ticketCount;
        }
    }

    @Entity(name = "Ticket")
    public static class Ticket {
        @Id
        private Long id;

        @Syncable
        private boolean active = true;

        @Deleted
        private Instant deletedAt;

        @DeletedByCascade
        private boolean deletedByCascade;

        @ManyToOne(fetch = FetchType.LAZY)
        private Project project;

        public boolean isActive() {
            return active;
        }
    }

    public interface Projects extends JpaRepository<Project, Long>, SoftDeleteRepository<Project, Long> {}

    public interface Tickets extends JpaRepository<Ticket, Long> {}

    @Configuration
    @EnableJpaRepositories(considerNestedRepositories = true)
    static class Repositories {}

    static class FirstStart {
        @Bean
        ApplicationRunner countOnce(DeepSync deepSync) {
            return arguments -> deepSync.repair();
        }
    }

    @OnEachDatabase({Server.H2, Server.POSTGRESQL})
    void theMigrationTheFirstRepairAndTheTestWork(CapturedOutput output) throws Exception {
        jdbc.execute("create table project (id bigint primary key, active boolean not null)");
        jdbc.execute(
                "create table ticket (id bigint primary key, active boolean not null, project_id bigint references project)");
        jdbc.execute("insert into project values (1, true); insert into ticket values (1, true, 1), (2, true, 1)");
        String migration = Files.readString(Path.of("../docs/getting-started.md"))
                .replace("\r", "")
                .replaceFirst("(?s).*?```sql(.*?)```.*", "$1");
        if (app.server == Server.POSTGRESQL) {
            App.join(app.server, app.url, getClass(), "logging.level.io.github.deepsync=warn")
                    .close();
            assertThat(output.getOut()).contains(migration);
        }
        jdbc.execute(migration);
        Projects projects = app.bean(Projects.class);
        Tickets tickets = app.bean(Tickets.class);

        new FirstStart().countOnce(deepSync).run(new DefaultApplicationArguments());

        tx(() -> {
            Project project = projects.findById(1L).orElseThrow();
            assertThat(project.getTicketCount()).isEqualTo(2);

            project.archive();
            assertThat(tickets.findAll()).hasSize(2).noneMatch(Ticket::isActive);

            projects.deleteById(1L);
            assertThat(tickets.count()).isZero();

            projects.restoreById(1L);
            assertThat(tickets.count()).isEqualTo(2);
        });
    }
}
