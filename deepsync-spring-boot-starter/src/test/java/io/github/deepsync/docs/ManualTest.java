package io.github.deepsync.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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
