package io.github.deepsync.trash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.InvalidSyncMappingException;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Entity;
import jakarta.persistence.JoinTable;
import jakarta.persistence.OneToOne;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.NestedExceptionUtils;

/** The inverse side of a one-to-one over a join table cannot hide its partner, and start-up says so. */
class PartnersOverJoinTablesTest {

    @Entity(name = "Desk")
    static class Desk extends Identified {
        @OneToOne(mappedBy = "desk", orphanRemoval = true)
        Phone phone;

        @OneToOne(mappedBy = "formerDesk")
        Phone formerPhone;

        @OneToOne
        @JoinTable(name = "desk_spare")
        Phone spare;
    }

    @Entity(name = "Phone")
    static class Phone extends Trashable {
        @OneToOne
        @JoinTable(name = "phone_desk")
        Desk desk;

        @OneToOne
        @JoinTable(name = "phone_former_desk")
        Desk formerDesk;

        @OneToOne(mappedBy = "spare")
        Desk spareOf;
    }

    @Test
    void hidingAllPartnersIsRefused() {
        assertThatThrownBy(() -> App.start(Server.H2, getClass(), "deepsync.hide-deleted-partners=true"))
                .extracting(NestedExceptionUtils::getMostSpecificCause)
                .isInstanceOfSatisfying(InvalidSyncMappingException.class, failure -> assertThat(failure)
                        .hasMessageContainingAll("Desk.phone:", "Desk.formerPhone:", "with a foreign key")
                        .hasMessageNotContaining("spare"));
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void orphanRemovalGetsAWarning(CapturedOutput output) {
        App.start(Server.H2, getClass(), "logging.level.io.github.deepsync=warn")
                .close();

        assertThat(output)
                .contains("Desk.phone: it is the inverse side of a one-to-one over a @JoinTable")
                .doesNotContain("Desk.formerPhone");
    }
}
