package io.github.deepsync.mappings;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;

/** What must hold for a source and its targets, however they are mapped. */
class MappingContract extends Contract {

    /** Takes a saved source through every kind of cascade, and ends by purging it. */
    void assertFollowed(Synced source, List<? extends Synced> targets, Synced... bystanders) {
        tx(() -> stored(source).active = false);
        assertThat(targets).noneMatch(target -> stored(target).active);
        assertThat(bystanders).allMatch(bystander -> stored(bystander).active);

        tx(() -> {
            List<Synced> loaded = targets.stream().map(this::stored).toList();
            stored(source).active = true;
            em.flush();
            assertThat(loaded).allMatch(target -> target.active);
        });
        assertThat(targets).allMatch(target -> stored(target).active);

        assertThat(deepSync.delete(source.getClass(), idOf(source)).count(Synced.class))
                .isEqualTo(targets.size());
        assertThat(targets).allMatch(target -> stored(target).deletedAt != null && stored(target).byCascade);
        assertThat(deepSync.restore(source.getClass(), idOf(source)).count(Synced.class))
                .isEqualTo(targets.size());
        assertThat(targets).allMatch(target -> stored(target).deletedAt == null);

        assertThat(deepSync.syncAll(source.getClass()).count(Synced.class)).isZero();
        assertThat(deepSync.verify()).hasToString("No drift and no differences");

        deepSync.purge(source.getClass(), idOf(source));
        assertThat(targets).allMatch(target -> stored(target) == null);
        assertThat(bystanders).allMatch(bystander -> stored(bystander).deletedAt == null);
    }

    /** The row as it is now. */
    Synced stored(Synced entity) {
        return transactions.execute(status -> find(entity.getClass(), idOf(entity)));
    }

    Object idOf(Synced entity) {
        return app.bean(EntityManagerFactory.class).getPersistenceUnitUtil().getIdentifier(entity);
    }
}
