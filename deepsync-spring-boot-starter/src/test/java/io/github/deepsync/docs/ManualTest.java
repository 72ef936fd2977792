package io.github.deepsync.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the README and the manual true to the code. */
class ManualTest {

    private static final Path ROOT = Path.of("..");

    static List<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
            return Stream.concat(Stream.of(ROOT.resolve("README.md")), docs.filter(page -> page.toString()
                            .endsWith(".md")))
                    .toList();
        }
    }

    /** Layout and comments may differ, and so may the line that opens a class. */
    @ParameterizedTest
    @MethodSource("pages")
    void everyPieceOfJavaIsFromTheTestedExamples(Path page) throws IOException {
        Path examples = Path.of("src/test/java/io/github/deepsync/docs");
        String tested = squeeze(Files.readString(examples.resolve("Examples.java"))
                        + Files.readString(examples.resolve("ExamplesTest.java"))
                        + Files.readString(examples.resolve("ComputedExamplesTest.java"))
                        + Files.readString(examples.resolve("RecipesTest.java"))
                        + Files.readString(examples.resolve("../gettingstarted/GettingStartedTest.java"))
                        + Files.readString(examples.resolve("../contract/DerivedValuesTest.java")))
                .replaceAll("@Entity\\(name=\"\\w+\"\\)", "@Entity")
                .replaceAll("staticclass(\\w+)extendsIdentified", "class$1")
                .replace("publicstaticclass", "publicclass");

        assertThat(matches(page, "(?s)```java\n(.*?)```")
                        .flatMap(block -> Arrays.stream(block.split("\n\n")))
                        .filter(piece -> !tested.contains(squeeze(piece))))
                .isEmpty();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyLinkWithinTheProjectLeadsToAFile(Path page) throws IOException {
        assertThat(matches(page, "]\\((?!http|#)([^)#]+)").filter(link -> !Files.exists(page.resolveSibling(link))))
                .isEmpty();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyLinkToASectionLeadsToAHeading(Path page) throws IOException {
        for (String link : matches(page, "]\\((?!http)([^)#]*#[^)]+)").toList()) {
            String[] parts = link.split("#", 2);
            assertThat(matches(parts[0].isEmpty() ? page : page.resolveSibling(parts[0]), "(?m)^#+ (.*)")
                            .map(heading -> heading.toLowerCase(Locale.ROOT)
                                    .replaceAll("[^\\w -]", "")
                                    .replace(' ', '-')))
                    .as(link)
                    .contains(parts[1]);
        }
    }

    /** Quoted text in the left column, with an ellipsis for what varies, must be in the source. */
    @Test
    void troubleshootingQuotesTheMessagesAsTheyAre() throws IOException {
        StringBuilder source = new StringBuilder();
        try (Stream<Path> files = Files.walk(ROOT.resolve("deepsync-core/src/main"))) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(".java")).toList()) {
                source.append(Files.readString(file).replaceAll("\"\\s*\\+\\s*\"", ""));
            }
        }

        assertThat(matches(ROOT.resolve("docs/troubleshooting.md"), "(?m)^\\| \"([^\"]+)\"")
                        .flatMap(message -> Arrays.stream(message.split(" ?… ?", -1))))
                .hasSizeGreaterThan(10)
                .allMatch(piece -> source.indexOf(piece) >= 0);
    }

    private static Stream<String> matches(Path page, String regex) throws IOException {
        return Pattern.compile(regex)
                .matcher(Files.readString(page).replace("\r", ""))
                .results()
                .map(match -> match.group(1));
    }

    private static String squeeze(String java) {
        return java.replaceAll("//.*|\\s", "");
    }
}
