package io.github.deepsync.laws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.support.Samples;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.SilentLog;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Holds generated models against the laws that {@link Trial} states. Seeds are numbered from
 * {@code -Ddeepsync.laws.seed}, and {@code -Ddeepsync.laws.models} says how many each database gets.
 */
@ExtendWith(SilentLog.class)
class LawsTest {

    /** Only the first failure is shortened, since that takes many runs. */
    private static final int SHORTENED = Integer.getInteger("deepsync.laws.shortened", 1);

    @Test
    void onH2() {
        check(Server.H2, 1, Samples.of(4, 80));
    }

    @Test
    void onPostgreSql() {
        check(Server.POSTGRESQL, 101, Samples.of(2, 8));
    }

    @Test
    void onMariaDb() {
        check(Server.MARIADB, 201, Samples.of(2, 5));
    }

    private static void check(Server server, long sampleSeed, int sample) {
        assumeTrue(server.isAvailable(), "no " + server + " server");
        int models = Integer.getInteger("deepsync.laws.models", sample);
        List<AssertionError> failures = new ArrayList<>();
        int unusable = 0;
        long seed = Long.getLong("deepsync.laws.seed", sampleSeed);
        for (int checked = 0; checked < models; seed++) {
            try {
                new Case(seed, server).check(failures.size() < SHORTENED).ifPresent(failure -> {
                    failures.add(failure);
                    failure.printStackTrace(System.out);
                });
                if (++checked % 250 == 0) {
                    System.out.printf("%s: %d models checked so far.%n", server, checked);
                }
            } catch (Case.Unusable refused) {
                if (++unusable > 10 + models / 4) {
                    throw new AssertionError(
                            "Hibernate itself refuses too many of the models, such as that of seed " + seed, refused);
                }
            }
        }
        System.out.printf(
                "%s: %d models checked, %d failed. Hibernate itself refused %d more.%n",
                server, models, failures.size(), unusable);
        assertThat(failures).isEmpty();
    }
}
