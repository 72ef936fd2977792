package io.github.deepsync.internal.runtime;

import io.github.deepsync.SyncListener;
import io.github.deepsync.internal.session.Auditing;
import io.github.deepsync.internal.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.hibernate.SessionFactory;

/** DeepSync in one application: the settings, and the persistence units that it has been put into. */
public final class Installation {

    /** The Hibernate setting under which {@link DeepSyncIntegrator} looks for an installation. */
    public static final String SETTING = "io.github.deepsync.installation";

    private final Settings settings;
    private final Supplier<List<SyncListener>> listeners;
    private final Supplier<CascadeObserver> observer;
    private final Auditing auditing;
    private final ThreadModes modes = new ThreadModes();
    private final Map<SessionFactory, SyncUnit> units = new ConcurrentHashMap<>();
    private volatile boolean migrated;

    /** Listeners and observer are asked for late, since a factory may start before the beans that they come from. */
    public Installation(
            Settings settings,
            Supplier<List<SyncListener>> listeners,
            Supplier<CascadeObserver> observer,
            Auditing auditing) {
        this.auditing = auditing;
        this.settings = settings;
        this.listeners = listeners;
        this.observer = observer;
    }

    public ThreadModes modes() {
        return modes;
    }

    /** Empty if none of the factory's entities has a DeepSync annotation. */
    public Optional<SyncUnit> unitOf(SessionFactory factory) {
        return Optional.ofNullable(units.get(factory));
    }

    /** Checks the schema of each unit. To be called once migrations have run. A unit that starts later is checked then. */
    public void checkSchemas() {
        migrated = true;
        units.values().forEach(unit -> unit.startUpCheck.run());
    }

    Settings settings() {
        return settings;
    }

    Auditing auditing() {
        return auditing;
    }

    List<SyncListener> listeners() {
        return listeners.get();
    }

    CascadeObserver observer() {
        return observer.get();
    }

    void add(SessionFactory factory, SyncUnit unit) {
        units.put(factory, unit);
        if (migrated) {
            unit.startUpCheck.run();
        }
    }

    void remove(SessionFactory factory) {
        units.remove(factory);
    }
}
