package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import java.util.List;
import java.util.Objects;

/**
 * A column that is null unless a parent has more children along a route than are recounted at every change. It looks at no more
 * of them than that.
 */
public record SizeProbe(SqlContext statements, Route route) {
    /** For so many rows of the parent's own table. */
    public String of(Alias parent, int rows) {
        Table natural = toParent().naturalKey();
        return of(natural == null ? parent.key() : parent.columns(natural), rows);
    }

    /** For the parents of so many links. */
    public String of(Traversal links, int rows) {
        return of(links.ofLink(toParent().columns()), rows);
    }

    /** Whether it can be had for any number of parents. */
    boolean isCheap() {
        return statements.recountUpTo == 0
                || statements.database.isIndexed(
                        statements.schema.of(route.relationship()).table(),
                        toParent().columns());
    }

    /** With no index, more than a few scans would cost more than a recount. */
    private String of(List<String> parent, int rows) {
        if (statements.recountUpTo == 0) {
            return "1";
        }
        String table = statements.schema.of(route.relationship()).table();
        List<String> own = Alias.qualify("sibling", toParent().columns());
        boolean indexed = isCheap();
        return !indexed && rows > SqlContext.FEW_ROWS
                ? "null"
                : "(select 1 from " + table + " sibling where "
                        + (indexed ? statements.dialect().byIndex(own, parent) : Alias.equal(own, parent))
                        + " limit 1 offset " + statements.recountUpTo + ")";
    }

    private MappedLink.Reference toParent() {
        return Objects.requireNonNull(statements.schema.of(route.relationship()).toStartOf(route.reverse()));
    }
}
