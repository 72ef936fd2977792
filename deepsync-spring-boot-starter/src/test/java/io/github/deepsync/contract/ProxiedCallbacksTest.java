package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PostLoad;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Transient;

class ProxiedCallbacksTest extends Contract {

    @Entity(name = "Folder")
    static class Folder extends Identified {
        @Syncable
        int tier;

        int formerTier;

        @Transient
        int loadedTier;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Folder parent;

        @PostLoad
        void remember() {
            loadedTier = tier;
        }

        @PreUpdate
        void compare() {
            formerTier = loadedTier;
        }
    }

    @Entity(name = "Archive")
    static class Archive extends Folder {}

    @OnEachDatabase
    void postLoadSeesTheFormerValueOfASubclassThatWasHeldAsAProxy() {
        Folder root = with(new Folder(), 1, folder -> folder.tier = 1);
        save(root, with(new Archive(), 2, archive -> {
            archive.tier = 1;
            archive.parent = root;
        }));

        tx(() -> {
            em.getReference(Folder.class, 2);
            find(Folder.class, 1).tier = 9;
        });

        assertThat(ids("folder where tier = 9 and former_tier = 1")).containsExactly(1, 2);
    }
}
