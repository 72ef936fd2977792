package io.github.deepsync.laws;

import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * A generated entity. Every row has a {@code serial} number, by which programs name it.
 *
 * @param linksOnSubclass whether its associations start from and lead to the subclass, and not the root
 * @param stateEmbedded whether the marker, the flag and the synced value stand in an embeddable
 */
record EntityShape(
        String name,
        IdStyle id,
        Hierarchy hierarchy,
        boolean linksOnSubclass,
        Marker marker,
        boolean stateEmbedded,
        Set<Trait> traits,
        List<Embedded> embeddables) {

    enum IdStyle {
        ASSIGNED,
        IDENTITY,
        SEQUENCE,
        STRING,
        UUID,
        EMBEDDED,
        ID_CLASS,
        DERIVED
    }

    enum Hierarchy {
        NONE,
        SINGLE_TABLE,
        JOINED,
        TABLE_PER_CLASS
    }

    enum Marker {
        NONE,
        INSTANT,
        LOCAL_DATE_TIME,
        BOOLEAN,
        LONG
    }

    enum Trait {
        SYNCED,
        VERSIONED,
        TIMESTAMPED,
        GENERATED,
        CALLBACKS,
        VALIDATED,
        FILTERED,
        RESTRICTED,
        NATURAL_ID,
        ELEMENTS,
        SUBSELECTED_ELEMENTS,
        CACHED,
        LAZY_ATTRIBUTES
    }

    /**
     * An embeddable.
     *
     * @param types those of its plain attributes
     * @param counted whether the entity's update callback counts in it
     */
    record Embedded(List<String> types, boolean nested, boolean timestamped, boolean counted) {}

    boolean has(Trait trait) {
        return traits.contains(trait);
    }

    boolean isSoft() {
        return marker != Marker.NONE;
    }

    boolean hasCompositeId() {
        return id == IdStyle.EMBEDDED || id == IdStyle.ID_CLASS;
    }

    /** Whether an update of a row writes more than it was asked to. */
    boolean reactsToUpdates() {
        return has(Trait.TIMESTAMPED)
                || has(Trait.CALLBACKS)
                || embeddables.stream().anyMatch(Embedded::timestamped);
    }

    /** The class that associations, queries and the repository name. */
    String className() {
        return linksOnSubclass ? name + "Sub" : name;
    }

    String classOf(int serial) {
        return hierarchy != Hierarchy.NONE && serial % 2 == 0 ? name + "Sub" : className();
    }

    String table() {
        return name.toLowerCase(Locale.ROOT);
    }

    @Override
    public String toString() {
        return name;
    }
}
