package io.github.deepsync.laws;

import io.github.deepsync.laws.Association.Cardinality;
import io.github.deepsync.laws.Association.Cascade;
import io.github.deepsync.laws.Association.End;
import io.github.deepsync.laws.Association.Fetch;
import io.github.deepsync.laws.Association.Holder;
import io.github.deepsync.laws.Association.Storage;
import io.github.deepsync.laws.EntityShape.Embedded;
import io.github.deepsync.laws.EntityShape.Hierarchy;
import io.github.deepsync.laws.EntityShape.IdStyle;
import io.github.deepsync.laws.EntityShape.Marker;
import io.github.deepsync.laws.EntityShape.Trait;
import io.github.deepsync.laws.Model.Option;
import io.github.deepsync.support.Dice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Makes up a model. It leaves out only what JPA, or the manual, does not allow. */
final class Models {

    private static final List<String> NAMES = List.of("Ant", "Bee", "Cow", "Doe");

    private final Dice dice;
    private final Set<Option> options = EnumSet.noneOf(Option.class);
    private final List<EntityShape> entities = new ArrayList<>();
    private final List<Association> associations = new ArrayList<>();

    private Models(Dice dice) {
        this.dice = dice;
    }

    static Model generate(Dice dice) {
        return new Models(dice).generate();
    }

    private Model generate() {
        Arrays.stream(Option.values()).filter(option -> dice.chance(30)).forEach(options::add);
        NAMES.subList(0, dice.between(2, NAMES.size())).forEach(this::addEntity);
        for (int left = dice.between(1, 3); left > 0; left--) {
            int parent = dice.between(0, entities.size() - 2);
            int child = dice.chance(15) ? parent : dice.between(parent + 1, entities.size() - 1);
            associate(
                    entities.get(parent),
                    entities.get(child),
                    dice.among(Storage.CHILD_KEY, Storage.CHILD_KEY, Storage.JOIN_TABLE),
                    dice.among(Cardinality.values()),
                    false);
        }
        if (dice.chance(15)) {
            addLinkEntity(entities.get(0), entities.get(1));
        }
        return new Model(entities, associations, options, dice.between(0, 1_000_000));
    }

    private void addEntity(String name) {
        // The id of a parent that a child shares is a long.
        List<EntityShape> donors = entities.stream()
                .filter(each -> List.of(IdStyle.ASSIGNED, IdStyle.IDENTITY, IdStyle.SEQUENCE)
                        .contains(each.id()))
                .toList();
        IdStyle id = dice.chance(30) ? IdStyle.ASSIGNED : dice.among(IdStyle.values());
        boolean derived = id == IdStyle.DERIVED && !donors.isEmpty();
        EntityShape entity = entity(
                name,
                id == IdStyle.DERIVED && !derived ? IdStyle.ASSIGNED : id,
                derived
                        || dice.chance(80)
                        || (entities.size() == 1 && !entities.get(0).isSoft()),
                !derived && dice.chance(35));
        if (derived) {
            associate(dice.among(donors), entity, Storage.SHARED_ID, Cardinality.ONE_TO_ONE, true);
        }
    }

    private EntityShape entity(String name, IdStyle id, boolean soft, boolean inherits) {
        Hierarchy hierarchy = !inherits
                ? Hierarchy.NONE
                : id == IdStyle.IDENTITY
                        ? dice.among(Hierarchy.SINGLE_TABLE, Hierarchy.JOINED)
                        : dice.among(Hierarchy.SINGLE_TABLE, Hierarchy.JOINED, Hierarchy.TABLE_PER_CLASS);
        Set<Trait> traits = EnumSet.noneOf(Trait.class);
        Arrays.stream(Trait.values())
                .filter(trait -> dice.chance(trait == Trait.SYNCED || trait == Trait.CACHED ? 65 : 30))
                .forEach(traits::add);
        // Hibernate's own caches take no notice of filters and restrictions.
        traits.removeAll(
                options.contains(Option.CACHES) ? Set.of(Trait.FILTERED, Trait.RESTRICTED) : Set.of(Trait.CACHED));
        List<Embedded> embeddables =
                Stream.generate(this::embedded).limit(dice.among(0, 0, 1, 1, 2)).toList();
        EntityShape entity = new EntityShape(
                name,
                id,
                hierarchy,
                inherits && dice.chance(50),
                soft ? dice.among(Marker.INSTANT, Marker.LOCAL_DATE_TIME, Marker.BOOLEAN, Marker.LONG) : Marker.NONE,
                dice.chance(15),
                traits,
                embeddables);
        entities.add(entity);
        return entity;
    }

    private Embedded embedded() {
        List<String> types = Stream.generate(() -> dice.among("String", "Instant", "Integer"))
                .limit(dice.among(1, 2, 3, 4, 6, 14))
                .toList();
        return new Embedded(types, dice.chance(30), dice.chance(20), dice.chance(60));
    }

    private Association associate(
            EntityShape parent, EntityShape child, Storage storage, Cardinality wanted, boolean needed) {
        boolean joinTable = storage == Storage.JOIN_TABLE;
        Cardinality cardinality = joinTable
                ? dice.among(Cardinality.ONE_TO_MANY, Cardinality.MANY_TO_MANY, Cardinality.MANY_TO_MANY)
                : wanted == Cardinality.MANY_TO_MANY ? Cardinality.ONE_TO_MANY : wanted;
        boolean hasUp =
                joinTable ? cardinality == Cardinality.MANY_TO_MANY && dice.chance(50) : needed || dice.chance(80);
        boolean hasDown = joinTable || !hasUp || dice.chance(80);
        if (cardinality == Cardinality.ONE_TO_ONE && parent.equals(child) && options.contains(Option.ENHANCED)) {
            // Hibernate itself loses the inverse side of this one at times.
            return associateOneWay(parent, child);
        }
        if (cardinality == Cardinality.ONE_TO_ONE && !hasUp) {
            return associateOneWay(parent, child);
        }
        End down = !hasDown
                ? End.ABSENT
                : cardinality == Cardinality.ONE_TO_ONE
                        ? reference()
                        : collection(Holder.SET, Holder.BAG, Holder.LIST, Holder.MAP);
        End up = !hasUp ? End.ABSENT : joinTable ? collection(Holder.SET, Holder.BAG) : reference();
        if (cardinality == Cardinality.ONE_TO_ONE && hasDown && child.has(Trait.CACHED)) {
            // Hibernate itself fails on some eager circles through a cached one-to-one.
            up = new End(Holder.REFERENCE, Fetch.LAZY);
        }
        Cascade cascade =
                hasDown && cardinality != Cardinality.MANY_TO_MANY ? dice.among(Cascade.values()) : Cascade.NONE;
        boolean bothSoft = parent.isSoft() && child.isSoft();
        // Hibernate 7.4 itself fails to update an enhanced child whose required key only its parent maps.
        boolean required = needed
                || (!joinTable
                        && !parent.equals(child)
                        && (bothSoft || !parent.isSoft())
                        && (hasUp ? dice.chance(30) : cascade == Cascade.ALL && !options.contains(Option.ENHANCED)));
        boolean synced = (required && bothSoft)
                || ((bothSoft || (parent.has(Trait.SYNCED) && child.has(Trait.SYNCED))) && dice.chance(50));
        // Hibernate's own cache mixes up the code and the id of such a reference.
        boolean byCode =
                storage == Storage.CHILD_KEY && hasUp && !needed && dice.chance(20) && !options.contains(Option.CACHES);
        return add(new Association(
                nextName(),
                parent,
                child,
                storage,
                cardinality,
                down,
                up,
                cascade,
                synced,
                required,
                byCode,
                hasUp != hasDown && storage != Storage.SHARED_ID && (hasUp || !required) && dice.chance(25),
                isCounted(parent, down),
                List.of()));
    }

    /** A one-to-one with no inverse side and no cascade. */
    private Association associateOneWay(EntityShape referred, EntityShape holder) {
        return add(new Association(
                nextName(),
                referred,
                holder,
                Storage.CHILD_KEY,
                Cardinality.ONE_TO_ONE,
                End.ABSENT,
                reference(),
                Cascade.NONE,
                false,
                false,
                false,
                dice.chance(25),
                false,
                List.of()));
    }

    private void addLinkEntity(EntityShape parent, EntityShape child) {
        if (parent.hasCompositeId() || child.hasCompositeId()) {
            return;
        }
        EntityShape link = entity("Tie", IdStyle.ASSIGNED, true, false);
        List<Association> through = Stream.of(parent, child)
                .map(end -> associate(end, link, Storage.CHILD_KEY, Cardinality.ONE_TO_MANY, true))
                .toList();
        End down = new End(Holder.BAG, dice.among(Fetch.LAZY, Fetch.BATCH));
        add(new Association(
                nextName(),
                parent,
                child,
                Storage.LINK_ENTITY,
                Cardinality.MANY_TO_MANY,
                down,
                End.ABSENT,
                Cascade.NONE,
                false,
                false,
                false,
                false,
                isCounted(parent, down),
                through));
    }

    /** A new count is an update, which the twin would not make. */
    private boolean isCounted(EntityShape parent, End down) {
        return down.isPlural() && !parent.reactsToUpdates() && dice.chance(50);
    }

    private End reference() {
        return new End(Holder.REFERENCE, dice.among(Fetch.LAZY, Fetch.LAZY, Fetch.EAGER, Fetch.EAGER_BY_SELECT));
    }

    /** Hibernate cannot join two bags, and repeats the elements of one that it joins beside another collection. */
    private End collection(Holder... holders) {
        Holder holder = dice.among(holders);
        Fetch fetch = dice.chance(30) ? Fetch.LAZY : dice.among(Fetch.values());
        return new End(holder, holder == Holder.BAG && fetch == Fetch.EAGER ? Fetch.EAGER_BY_SELECT : fetch);
    }

    private String nextName() {
        return "a" + associations.size();
    }

    private Association add(Association association) {
        associations.add(association);
        return association;
    }
}
