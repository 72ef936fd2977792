package io.github.deepsync.sample;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class TourTest {

    @Test
    void theTourShowsEachCascade(CapturedOutput output) {
        SpringApplication.run(
                        SampleApplication.class,
                        "--spring.jpa.properties.hibernate.hbm2ddl.halt_on_error=true",
                        "--spring.jpa.hibernate.ddl-auto=create-only")
                .close();

        assertThat(output.getOut().replaceAll(" +", " "))
                .containsSubsequence(
                        "User ada: active ben: inactive *",
                        "Post Records: active Streams: inactive * Joins: inactive *",
                        "Tag java: live sql: deleted *",
                        "Tag java: live sql: live *",
                        "Task Release: done *",
                        "Status Release: STARTED",
                        "Status Release: WAITING *",
                        "Ring Solitaire: 30.00 Duet: 70.00",
                        "Ring Solitaire: 50.00 * Duet: 90.00 *");
    }
}
