package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.engine.Cascade;
import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a transaction has written that no cascade has dealt with yet. An identity insert gets here without a flush. */
public final class Backlog {
    public FlushChanges changes = new FlushChanges();
    public LinkWatch links = new LinkWatch();

    /** The rows that new rows refer to, and that are yet to be locked. */
    public final GroupedKeys<Route> unlockedEnds = new GroupedKeys<>();

    private @Nullable Cascade begun;
    private boolean needsFlush;

    /** Hands over what has been recorded, and starts afresh. */
    public FlushChanges takeChanges() {
        FlushChanges taken = changes;
        changes = new FlushChanges();
        return taken;
    }

    public boolean hasChanges() {
        return !changes.isEmpty() || begun != null;
    }

    /** The cascade that a delete began in mid-flush, or else a new one. It is kept until {@link #takeCascade}. */
    public Cascade beginCascade(Supplier<Cascade> fresh) {
        if (begun == null) {
            begun = fresh.get();
        }
        return begun;
    }

    public Cascade takeCascade(Supplier<Cascade> fresh) {
        Cascade cascade = beginCascade(fresh);
        begun = null;
        return cascade;
    }

    /** Application code ran during a cascade, and may have left something to flush. */
    public void requestFlush() {
        needsFlush = true;
    }

    public boolean takeFlushRequest() {
        boolean requested = needsFlush;
        needsFlush = false;
        return requested;
    }
}
