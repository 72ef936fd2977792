package io.github.deepsync.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.deepsync.InvalidSyncMappingException;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Server;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.support.SpringFactoriesLoader;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class MistakesTest {

    private Throwable failure;
    private List<String> lines;

    @BeforeAll
    void start() {
        failure = catchThrowable(() -> App.start(Server.H2, Mistaken.class, "spring.jpa.hibernate.ddl-auto=none")
                .close());
        assertThat(failure).rootCause().isInstanceOf(InvalidSyncMappingException.class);
        lines = NestedExceptionUtils.getMostSpecificCause(failure)
                .getMessage()
                .lines()
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Parent.notAnAssociation | no association           | Put it on a @OneToOne
            Parent.misnamed         | names "colour"           | Correct the name
            Parent.children         | Child.parent             | one end only
            Parent.useless          | carries nothing          | remove the annotation
            Parent.destroyed        | not soft-deletable       | PURGE to destroy them, or IGNORE
            Parent.opaque           | @SQLDelete and no        | Put @SoftDeleteMarker
            Parent.starred          | beside other names       | Give either
            Parent.report           | @Subselect               | Map it to a table
            Parent.binary           | id is an array           | Use a UUID
            Parent.restricted       | has a restriction        | unrestricted association
            Parent.untouchable      | neither a version        | Give it a @Version
            Parent.notBasic         | no basic                 | Put it on a mapped field
            Child.active            | not updatable            | Make its column updatable
            Child.size              | Parent.size is Long      | same type
            Child.slug              | @NaturalId               | Sync another
            Child.total             | cannot take one          | Leave it out
            Child.name              | is for booleans          | UNANIMOUS or MIRROR
            Child.name              | same name                | another name
            Child.version           | a version                | Use @Touch
            Child.computed          | @Formula                 | Map it to a column
            Child.essay             | Clob                     | byte[] or a String
            Totals.badExpression    | is not valid             | Write an HQL expression
            Totals.cutExpression    | decimals                 | Make the roll-up
            Totals.twice            | beside an expression     | association alone
            Totals.farCount         | two associations         | give Totals one with of = "bares", and take the SUM
            Totals.farSum           | two associations         | Use two roll-ups
            Totals.distinctSum      | cannot be distinct       | COUNT alone
            Totals.distinctRows     | with distinct            | Name the attribute
            Totals.unanimous        | cannot be enforced       | MIRROR
            Totals.unanimous        | no edge carries          | Add a @SyncFrom
            Totals.joined           | no other boolean         | own switch
            Frozen                  | @Immutable               | Remove @Immutable
            Custom                  | bypass its @SQLUpdate    | Remove @SQLUpdate
            Markers.state           | is on a String           | Use a boolean
            Markers.cause           | not on a boolean         | Make it a boolean
            Markers.far             | @SecondaryTable          | own table
            Twice.first             | only one                 | Remove the others
            Twice.first             | cannot be null           | nullable
            Unmarked.flag           | not soft-deletable       | Add a @Deleted attribute
            Both.gone               | both                     | Keep one
            Totals.noAssociation    | does not start with      | Write it as
            Totals.noAttribute      | Bare.cost                | Correct the name
            Totals.noOperand        | SUM cannot take          | Name the attribute
            Totals.noNumber         | needs numbers            | numeric type
            Totals.truncated        | would lose               | BigDecimal
            Totals.primitive        | null over no rows        | Use Integer
            Totals.badWhere         | is not valid             | HQL predicate
            Totals.farWhere         | reads another table      | HQL predicate
            Totals.clockWhere       | the clock                | HQL predicate
            Totals.unordered        | has no orderBy           | puts the rows in order
            Totals.ordered          | no use for orderBy       | FIRST or LAST
            Totals.badOrder         | is not valid             | HQL expression
            Totals.otherType        | String, not a Instant    | same type
            Totals.farPick          | reads another table      | basic attribute of Bare
            Totals.selfish          | leads back               | Add an attribute
            Sums.unknown            | is not valid             | Write an HQL expression
            Sums.far                | no to-one reference      | in two steps
            Sums.counted            | a subquery               | in two steps
            Sums.year               | the clock                | Write an HQL expression
            Sums.cut                | would lose               | Make the attribute a BigDecimal
            Sums.mistyped           | String, not a Instant    | same type
            Sums.hen                | need each other          | do not depend on it
            Sums.selfish            | the attribute itself     | do not depend on it
            Sums.doubly             | both @Computed and       | an attribute for each
            Echo.sum                | in a cycle              | plain attribute
            """)
    void eachIsNamedWithItsCauseAndRemedy(String where, String cause, String remedy) {
        assertThat(lines).anySatisfy(line -> assertThat(line).contains(where, cause, remedy));
    }

    @Test
    void theFailureAnalyzerShowsThemAll() {
        assertThat(SpringFactoriesLoader.forDefaultResourceLocation()
                        .load(FailureAnalyzer.class, (type, name, unloadable) -> {}))
                .filteredOn(analyzer -> analyzer.getClass().getName().contains("deepsync"))
                .singleElement()
                .satisfies(analyzer -> assertThat(
                                analyzer.analyze(failure).getDescription().lines())
                        .isEqualTo(lines));
    }
}
