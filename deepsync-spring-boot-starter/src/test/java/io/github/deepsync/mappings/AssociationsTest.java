package io.github.deepsync.mappings;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKeyColumn;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.hibernate.annotations.NaturalId;

/** Every way to store a link, from one source. */
class AssociationsTest extends MappingContract {

    @MappedSuperclass
    abstract static class Generated extends Synced {
        @Id
        @GeneratedValue
        Long id;
    }

    @Entity(name = "Hub")
    @Table(name = "\"Order\"")
    static class Hub extends Generated {
        @NaturalId
        String code = UUID.randomUUID().toString();

        @SyncTo
        @OneToMany
        @JoinColumn(name = "hub_id")
        @OrderColumn(name = "place")
        List<Leaf> listed = new ArrayList<>();

        @SyncTo
        @OneToMany
        @JoinTable(name = "hub_set")
        Set<Leaf> joined = new HashSet<>();

        @SyncTo
        @ManyToMany
        @JoinTable(name = "\"Group\"")
        @MapKeyColumn(name = "\"key\"")
        Map<String, Leaf> mapped = new HashMap<>();

        @SyncTo
        @OneToOne(fetch = FetchType.LAZY)
        Leaf owned;

        @SyncTo
        @OneToOne(mappedBy = "hub")
        Twin twin;

        @SyncTo
        @OneToOne(mappedBy = "hub")
        Partner partner;

        @Rollup(function = Aggregate.COUNT, of = "byCode")
        int coded;

        @OneToMany(mappedBy = "hub")
        List<ByCode> byCode = new ArrayList<>();

        @ElementCollection
        Set<String> notes = new HashSet<>(Set.of("note"));
    }

    @Entity(name = "Leaf")
    static class Leaf extends Generated {}

    @Entity(name = "Twin")
    static class Twin extends Generated {
        @OneToOne
        Hub hub;
    }

    @Entity(name = "ByCode")
    static class ByCode extends Generated {
        @SyncFrom
        @ManyToOne
        @JoinColumn(name = "\"from\"", referencedColumnName = "code")
        Hub hub;
    }

    @Entity(name = "ByTable")
    static class ByTable extends Generated {
        @SyncFrom
        @ManyToOne
        @JoinTable(name = "table_hub")
        Hub hub;
    }

    @Entity(name = "Partner")
    static class Partner extends Generated {
        @OneToOne
        @JoinTable(name = "partner_hub")
        Hub hub;
    }

    @Embeddable
    static class Place {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Hub hub;
    }

    @Entity(name = "Placed")
    static class Placed extends Generated {
        @Embedded
        Place place = new Place();
    }

    @OnEachDatabase
    void everyKindOfLinkCarriesEveryKindOfCascade() {
        Hub hub = new Hub();
        List<Synced> targets = around(hub);

        assertFollowed(hub, targets, around(new Hub()).toArray(Synced[]::new));
    }

    @OnEachDatabase
    void aRollupFollowsAKeyThatIsNotTheId() {
        Hub first = new Hub();
        Hub second = new Hub();
        ByCode moved = (ByCode) around(first).get(0);
        around(second);

        edit(ByCode.class, moved.id, each -> each.hub = find(Hub.class, second.id));

        assertThat(Stream.of(first, second).map(hub -> ((Hub) stored(hub)).coded))
                .containsExactly(0, 2);
    }

    @OnEachDatabase
    void removeReachesEveryTargetThoughHibernateDropsTheLinksFirst() {
        Hub hub = new Hub();
        List<Synced> targets = around(hub);

        remove(Hub.class, hub.id);

        assertThat(targets).allMatch(target -> stored(target).deletedAt != null);
    }

    private List<Synced> around(Hub hub) {
        List<Leaf> leaves = Stream.generate(Leaf::new).limit(4).toList();
        hub.listed.add(leaves.get(0));
        hub.joined.add(leaves.get(1));
        hub.mapped.put("first", leaves.get(2));
        hub.owned = leaves.get(3);
        ByCode byCode = new ByCode();
        byCode.hub = hub;
        hub.twin = new Twin();
        hub.twin.hub = hub;
        ByTable byTable = new ByTable();
        byTable.hub = hub;
        Partner partner = new Partner();
        partner.hub = hub;
        Placed placed = new Placed();
        placed.place.hub = hub;
        List<Synced> targets = Stream.concat(Stream.of(byCode, hub.twin, byTable, partner, placed), leaves.stream())
                .map(Synced.class::cast)
                .toList();
        tx(() -> {
            leaves.forEach(em::persist);
            em.persist(hub);
            targets.forEach(em::persist);
        });
        return targets;
    }
}
