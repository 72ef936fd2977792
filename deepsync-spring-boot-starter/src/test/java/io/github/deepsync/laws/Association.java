package io.github.deepsync.laws;

import java.util.List;
import java.util.stream.Stream;

/**
 * A generated association. Parents are inserted before their children, and cascades go from parent to child.
 *
 * @param down the parent's attribute
 * @param up the child's attribute
 * @param byCode whether the foreign key refers to the parent's code, and not to its id
 * @param embedded whether its only attribute stands in an embeddable
 * @param counted whether the parent has roll-ups that count its children, and pick the last
 * @param through for {@link Storage#LINK_ENTITY}, the associations from the parent and from the child to that entity
 */
record Association(
        String name,
        EntityShape parent,
        EntityShape child,
        Storage storage,
        Cardinality cardinality,
        End down,
        End up,
        Cascade cascade,
        boolean synced,
        boolean required,
        boolean byCode,
        boolean embedded,
        boolean counted,
        List<Association> through) {

    enum Storage {
        CHILD_KEY,
        SHARED_ID,
        JOIN_TABLE,
        LINK_ENTITY
    }

    enum Cardinality {
        ONE_TO_ONE,
        ONE_TO_MANY,
        MANY_TO_MANY
    }

    enum Cascade {
        NONE,
        ALL,
        ORPHANS
    }

    enum Holder {
        ABSENT,
        REFERENCE,
        SET,
        BAG,
        LIST,
        MAP
    }

    enum Fetch {
        LAZY,
        EAGER,
        EAGER_BY_SELECT,
        SUBSELECT,
        BATCH
    }

    record End(Holder holder, Fetch fetch) {
        static final End ABSENT = new End(Holder.ABSENT, Fetch.LAZY);

        boolean exists() {
            return holder != Holder.ABSENT;
        }

        boolean isPlural() {
            return exists() && holder != Holder.REFERENCE;
        }
    }

    /** One attribute of an association. */
    record Side(Association association, boolean downward) {
        End end() {
            return downward ? association.down : association.up;
        }

        EntityShape owner() {
            return downward ? association.parent : association.child;
        }

        EntityShape target() {
            return downward ? association.child : association.parent;
        }

        String role() {
            return association.name + (downward ? "Down" : "Up");
        }

        @Override
        public String toString() {
            return owner() + "." + role();
        }
    }

    Side downward() {
        return new Side(this, true);
    }

    Side upward() {
        return new Side(this, false);
    }

    Stream<Side> sides() {
        return Stream.of(downward(), upward()).filter(side -> side.end().exists());
    }

    boolean isBidirectional() {
        return down.exists() && up.exists();
    }

    /** Whether the parent's attribute only mirrors the child's. */
    boolean isMappedByChild() {
        return isBidirectional() && storage != Storage.JOIN_TABLE;
    }

    @Override
    public String toString() {
        return name + "(" + parent + " -> " + child + ")";
    }

    /** Whether the child has a value that it computes from its parent. */
    boolean isComputedOver() {
        return counted && up.holder() == Holder.REFERENCE;
    }
}
