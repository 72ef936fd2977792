package io.github.deepsync.model;

import io.github.deepsync.model.World.Cell;
import io.github.deepsync.model.World.Link;
import io.github.deepsync.model.World.Ref;
import java.util.List;

/** One thing that an application does. It changes a world, and {@link Store} makes the entities match. */
sealed interface Act {
    /** Does nothing if a row that it names is missing. */
    void applyTo(World world);

    record Insert(Ref row) implements Act {
        @Override
        public void applyTo(World world) {
            if (world.rows().add(row)) {
                Shape.SLOTS.stream().filter(slot -> slot.type() == row.type()).forEach(slot -> world.values()
                        .put(new Cell(row, slot.name()), 0));
            }
        }
    }

    record Assign(Cell cell, int value) implements Act {
        @Override
        public void applyTo(World world) {
            world.values().replace(cell, value);
        }
    }

    /** Removes a link that is there, and adds one that is not, in place of any other if there is room for one only. */
    record Toggle(Link link) implements Act {
        @Override
        public void applyTo(World world) {
            if (world.rows().containsAll(List.of(link.holder(), link.other()))
                    && !world.links().remove(link)) {
                world.links()
                        .removeIf(other -> !link.relation().isToMany()
                                && other.relation() == link.relation()
                                && other.holder().equals(link.holder()));
                world.links().add(link);
            }
        }
    }

    record Mark(Ref row, boolean deleted) implements Act {
        @Override
        public void applyTo(World world) {
            if (world.rows().contains(row)
                    && (deleted ? world.deleted().add(row) : world.deleted().remove(row))) {
                world.flagged().remove(row);
            }
        }
    }
}
