package io.github.deepsync.mappings;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.RowNotFoundException;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncReport;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

/** A chain through the three strategies, in which every association is polymorphic. */
class InheritanceTest extends MappingContract {

    @MappedSuperclass
    abstract static class Numbered extends Synced {
        @Id
        int id;
    }

    @Entity(name = "Fleet")
    static class Fleet extends Numbered {
        @SyncTo
        @OneToMany(mappedBy = "fleet")
        List<Vehicle> vehicles = new ArrayList<>();

        @Rollup(function = Aggregate.SUM, of = "vehicles.wheels", where = "wheels > 1")
        int wheels;
    }

    @Entity(name = "Vehicle")
    @Inheritance(strategy = InheritanceType.SINGLE_TABLE)
    static class Vehicle extends Numbered {
        int wheels = 2;

        @ManyToOne
        Fleet fleet;

        @Syncable
        String colour;
    }

    @Entity(name = "Truck")
    static class Truck extends Vehicle {}

    @Entity(name = "Part")
    @Inheritance(strategy = InheritanceType.JOINED)
    static class Part extends Numbered {
        @Version
        int version;

        @SyncFrom
        @ManyToOne
        Vehicle vehicle;

        @Rollup(function = Aggregate.COUNT, of = "papers", where = "active")
        int activePapers;

        @Rollup(function = Aggregate.MAX, of = "papers.id")
        Integer lastPaper;

        @SyncTo
        @OneToMany(mappedBy = "part")
        List<Paper> papers = new ArrayList<>();
    }

    /** Only this subclass takes the colour, and has it in its own table. */
    @Entity(name = "Door")
    static class Door extends Part {
        @Syncable
        String colour;
    }

    @Entity(name = "Paper")
    @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
    abstract static class Paper extends Numbered {
        @ManyToOne
        Part part;
    }

    @Entity(name = "Invoice")
    static class Invoice extends Paper {}

    @Entity(name = "Warranty")
    static class Warranty extends Paper {}

    private final Fleet fleet = numbered(new Fleet(), 1, each -> {});
    private final Vehicle bike = numbered(new Vehicle(), 1, each -> each.fleet = fleet);
    private final Truck truck = numbered(new Truck(), 2, each -> each.fleet = fleet);
    private final Part part = numbered(new Part(), 1, each -> each.vehicle = truck);
    private final Door door = numbered(new Door(), 2, each -> each.vehicle = truck);
    private final Invoice invoice = numbered(new Invoice(), 1, each -> each.part = door);
    private final Warranty warranty = numbered(new Warranty(), 2, each -> each.part = door);
    private final Truck stray = numbered(new Truck(), 3, each -> {});

    @BeforeEach
    void fill() {
        save(fleet, bike, truck, part, door, invoice, warranty, stray);
    }

    @OnEachDatabase
    void everySubclassFollows() {
        assertFollowed(fleet, List.of(bike, truck, part, door, invoice, warranty), stray);
        assertThat(count("door")).isZero();
    }

    @OnEachDatabase
    void aPropertyOfAJoinedSubclassRaisesTheVersionInTheRootTable() {
        List<Integer> before = column(Integer.class, "version", "part");

        edit(Vehicle.class, 2, vehicle -> vehicle.colour = "red");

        assertThat(ids("door where colour = 'red'")).containsExactly(2);
        assertThat(column(Integer.class, "version", "part")).containsExactly(before.get(0), before.get(1) + 1);
    }

    @OnEachDatabase
    void aRollupCoversEverySubclass() {
        assertThat(find(Part.class, 2).activePapers).isEqualTo(2);
        assertThat(find(Part.class, 2).lastPaper).isEqualTo(2);

        edit(Vehicle.class, 2, vehicle -> vehicle.wheels = 6);
        edit(Paper.class, 2, paper -> paper.active = false);

        assertThat(find(Fleet.class, 1).wheels).isEqualTo(8);
        assertThat(find(Part.class, 2).activePapers).isEqualTo(1);
    }

    @OnEachDatabase
    void anOperationTakesASuperclassAndItsReportCountsSubclasses() {
        SyncReport report = deepSync.delete(Vehicle.class, 2);

        assertThat(Stream.of(Part.class, Door.class, Paper.class, Invoice.class).map(report::count))
                .containsExactly(2L, 1L, 2L, 1L);
        failure(RowNotFoundException.class, () -> deepSync.delete(Truck.class, 1));
    }

    private static <T extends Numbered> T numbered(T entity, int id, Consumer<T> setUp) {
        entity.id = id;
        setUp.accept(entity);
        return entity;
    }
}
