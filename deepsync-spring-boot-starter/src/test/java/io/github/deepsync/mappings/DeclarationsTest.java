package io.github.deepsync.mappings;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Convert;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/** Markers with converters, and annotations on interfaces. */
class DeclarationsTest extends Contract {
    public static class ZeroIsLive implements AttributeConverter<Instant, Long> {
        @Override
        public Long convertToDatabaseColumn(Instant time) {
            return time == null ? 0 : time.toEpochMilli();
        }

        @Override
        public Instant convertToEntityAttribute(Long stored) {
            return stored == null || stored == 0 ? null : Instant.ofEpochMilli(stored);
        }
    }

    interface Powered {
        @Syncable
        boolean isPowered();
    }

    interface Appliance extends Powered {}

    @MappedSuperclass
    abstract static class Device extends Identified implements Appliance {
        boolean powered = true;

        @SoftDeleteMarker
        @Convert(converter = ZeroIsLive.class)
        Instant deletedAt;

        @DeletedByCascade
        boolean byCascade;

        @Override
        public boolean isPowered() {
            return powered;
        }
    }

    @Entity(name = "Socket")
    static class Socket extends Device {
        @Rollup(function = Aggregate.COUNT, of = "lamps")
        int size;

        @SyncTo
        @OneToMany(mappedBy = "socket")
        List<Lamp> lamps;
    }

    @Entity(name = "Lamp")
    static class Lamp extends Device {
        @ManyToOne
        Socket socket;

        @SyncFrom(properties = {})
        @ManyToOne
        Socket spare;
    }

    @BeforeEach
    void fill() {
        Socket socket = with(new Socket(), 1);
        Socket spare = with(new Socket(), 2);
        save(socket, spare, with(new Lamp(), 1, lamp -> lamp.socket = socket), with(new Lamp(), 2, lamp -> {
            lamp.socket = socket;
            lamp.spare = spare;
        }));
    }

    @OnEachDatabase
    void aMarkerThatStoresNullAsZeroIsLiveAtZero() {
        assertThat(find(Socket.class, 1).size).isEqualTo(2);

        edit(Socket.class, 1, socket -> socket.deletedAt = Instant.now());
        assertThat(ids("lamp where deleted_at > 0")).containsExactly(1);

        deepSync.restore(Socket.class, 1);
        assertThat(ids("lamp where deleted_at = 0")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void anAnnotationOnAnInterfacesGetterCounts() {
        edit(Socket.class, 1, socket -> socket.powered = false);

        assertThat(ids("lamp where not powered")).containsExactly(1, 2);
    }
}
