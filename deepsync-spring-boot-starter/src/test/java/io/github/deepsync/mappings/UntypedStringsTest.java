package io.github.deepsync.mappings;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.List;
import java.util.Locale;
import java.util.UUID;

/** The driver's {@code stringtype=unspecified} lets a string stand for a {@code uuid} or {@code json} column. */
@Uses(properties = "spring.datasource.hikari.data-source-properties.stringtype=unspecified")
class UntypedStringsTest extends Contract {
    @Entity(name = "Team")
    static class Team {
        @Id
        @Column(columnDefinition = "uuid")
        String id = UUID.randomUUID().toString().toUpperCase(Locale.ROOT);

        @Syncable
        @Column(columnDefinition = "json")
        String settings;

        @OneToMany(mappedBy = "team")
        List<Player> players;

        @Rollup(function = Aggregate.COUNT, of = "players")
        int size;
    }

    @Entity(name = "Player")
    static class Player extends Identified {
        @Syncable
        @Column(columnDefinition = "json")
        String settings;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Team team;
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void suchIdsAndValuesSync() {
        List<Team> teams = List.of(new Team(), new Team());
        save(
                teams.get(0),
                teams.get(1),
                with(new Player(), 1, player -> player.team = teams.get(0)),
                with(new Player(), 2, player -> player.team = teams.get(1)));
        assertThat(teams).allMatch(team -> team.size == 1);

        tx(() -> teams.forEach(team -> find(Team.class, team.id).settings = "{\"a\": 1}"));

        assertThat(ids("player where settings ->> 'a' = '1'")).containsExactly(1, 2);
        assertThat(deepSync.verify().differences(Player.class)).isZero();
    }
}
