package io.github.deepsync.laws;

import io.github.deepsync.support.Dice;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.util.StringUtils;

/**
 * A generated application.
 *
 * @param salt decides the alphabetical order of attributes, which is the order that Hibernate keeps them in
 */
record Model(List<EntityShape> entities, List<Association> associations, Set<Option> options, int salt) {

    enum Option {
        QUOTED_NAMES,
        CACHES,
        ENHANCED,
        FILTER_BY_KEY,
        HIDE_DELETED_PARTNERS,
        /** No key is unique by itself, so a deleted row and its successor may share one. */
        REUSED_KEYS
    }

    boolean has(Option option) {
        return options.contains(option);
    }

    /** The name of the attribute that has a role. */
    String attribute(String role) {
        char letter = (char) new Dice(31L * salt + role.hashCode()).between('a', 'z');
        return letter + "x" + StringUtils.capitalize(role);
    }

    String path(Association.Side side) {
        return (side.association().embedded() ? attribute(side.role() + "Box") + "." : "") + attribute(side.role());
    }

    String pathOfSynced(EntityShape entity) {
        return (entity.stateEmbedded() ? attribute("state") + "." : "") + attribute("active");
    }

    List<Association.Side> sides() {
        return associations.stream().flatMap(Association::sides).toList();
    }

    List<Association.Side> sidesOf(EntityShape entity) {
        return sides().stream().filter(side -> side.owner().equals(entity)).toList();
    }

    List<Association> associationsInto(EntityShape child) {
        return associations.stream().filter(each -> each.child().equals(child)).toList();
    }

    /** Whether it is a reference that goes on showing its row once that is deleted. */
    boolean showsDeleted(Association.Side side) {
        return !side.end().isPlural()
                && !(side.downward()
                        && side.association().isMappedByChild()
                        && (has(Option.HIDE_DELETED_PARTNERS)
                                || side.association().cascade() == Association.Cascade.ORPHANS));
    }

    /** An entity, and those that JPA's cascades remove with it. */
    Stream<EntityShape> ownedBy(EntityShape owner) {
        return Stream.concat(
                Stream.of(owner),
                associations.stream()
                        .filter(each -> each.parent().equals(owner)
                                && !each.child().equals(owner)
                                && each.cascade() != Association.Cascade.NONE)
                        .flatMap(each -> ownedBy(each.child())));
    }
}
