package io.github.deepsync.starter;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.UnseenWriteException;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.Server;
import jakarta.persistence.Entity;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.criteria.CriteriaUpdate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class UnseenWritesTest extends Contract {
    @Entity(name = "Invoice")
    static class Invoice extends Identified {
        @Rollup(function = Aggregate.SUM, of = "charges.amount")
        int total;

        @OneToMany(mappedBy = "invoice")
        List<Charge> charges = new ArrayList<>();
    }

    @Entity(name = "Charge")
    static class Charge extends Deletable {
        int amount;
        String remark;

        @ManyToOne
        Invoice invoice;
    }

    @Entity(name = "Source")
    @Inheritance(strategy = InheritanceType.JOINED)
    static class Source extends Identified {
        @Syncable
        boolean lit;
    }

    @Entity(name = "Lamp")
    static class Lamp extends Source {
        String label;

        @SyncFrom
        @ManyToOne
        Source feed;
    }

    @AfterEach
    void stop() {
        app.close();
    }

    @Test
    void aWarningNamesTheAttributeAndTheRemedyOnceForEachStatement(CapturedOutput output) {
        start("warn");
        tx(() -> bulk("update Charge set amount = amount + 1"));
        tx(() -> bulk("update Charge set amount = amount + 1"));
        assertThat(output.getAll().lines().filter(line -> line.contains("bulk update")))
                .singleElement()
                .asString()
                .contains("WARN", "Charge.amount", "DeepSync.sync");
        assertThat(ids("charge where amount = 2")).containsExactly(1);
    }

    @Test
    void failingRollsBackWhateverACascadeDependsOn() {
        start("fail");
        Map.of(
                        "update Charge set remark = 'x', amount = 5",
                        "update of Charge.amount ",
                        "update Charge c set c.invoice = null",
                        "Charge.invoice",
                        "update Charge set deletedAt = instant",
                        "Charge.deletedAt",
                        "update Invoice set total = 1",
                        "Invoice.total",
                        "delete from Charge",
                        "delete from Charge",
                        "insert into Charge (id, amount, deletedByCascade) values (2, 1, false)",
                        "insert into Charge",
                        "update Lamp set lit = true, label = 'x'",
                        "Lamp.lit")
                .forEach((statement, named) -> assertThat(
                                failure(UnseenWriteException.class, () -> tx(() -> bulk(statement))))
                        .hasMessageContaining(named));
        failure(
                UnseenWriteException.class,
                () -> tx(() -> {
                    CriteriaUpdate<Charge> update = em.getCriteriaBuilder().createCriteriaUpdate(Charge.class);
                    update.set(update.from(Charge.class).<Integer>get("amount"), 5);
                    em.createQuery(update).executeUpdate();
                }));
        failure(
                UnseenWriteException.class,
                () -> tx(() -> {
                    bulk("update Charge set amount = 5");
                    deepSync.syncAll(Lamp.class);
                }));
        assertThat(ids("charge where amount = 0 and invoice_id = 1 and deleted_at is null"))
                .containsExactly(1);
    }

    @Test
    void anotherColumnOrAFollowingSyncOrRepairIsFine() {
        start("fail");
        tx(() -> bulk("update Charge set remark = 'x'"));
        for (Runnable remedy : List.<Runnable>of(
                () -> deepSync.sync(Charge.class, List.of(1)),
                () -> deepSync.syncAll(Charge.class),
                deepSync::repair)) {
            tx(() -> {
                bulk("update Charge set amount = amount + 1");
                remedy.run();
            });
        }
        assertThat(ids("invoice where total = 3")).containsExactly(1);
    }

    @Test
    void itCanBeIgnored(CapturedOutput output) {
        start("ignore");
        tx(() -> bulk("update Charge set amount = 1"));
        assertThat(output).doesNotContain("bulk update");
    }

    @Test
    void aCascadeThatChangesNothingWritesNoLine(CapturedOutput output) {
        start("warn");
        assertThat(output).doesNotContain("Cascade started");
        edit(Charge.class, 1, charge -> charge.amount = 1);
        assertThat(output).contains("Cascade started");
    }

    private void start(String mode) {
        connect(App.start(
                Server.H2,
                UnseenWritesTest.class,
                "deepsync.unseen-writes=" + mode,
                "logging.level.io.github.deepsync=info"));
        Invoice invoice = with(new Invoice(), 1);
        save(invoice, with(new Charge(), 1, charge -> charge.invoice = invoice));
    }

    private void bulk(String statement) {
        em.createQuery(statement).executeUpdate();
    }
}
