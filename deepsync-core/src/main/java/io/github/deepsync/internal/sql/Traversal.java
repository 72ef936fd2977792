package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.store.Liveness;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A query over the links of a route. It joins the table of an end only where the link's own columns will not do. */
public final class Traversal {

    public final Alias from;
    public final Alias to;
    public final Select select;

    private final Schema schema;
    private final Route route;
    private final MappedLink link;
    private final String linkAlias;
    private final Set<String> joined = new HashSet<>();

    /**
     * Starts the query.
     *
     * @param linkEntities which rows of an entity count as links, where the join table is that of an entity
     */
    Traversal(Schema schema, Route route, @Nullable Object tenant, Liveness linkEntities) {
        this.schema = schema;
        this.route = route;
        this.link = schema.of(route.relationship());
        this.from = start(schema, route);
        this.to = new Alias(schema.of(route.to()), "t");
        this.select = new Select(tenant);
        if (link.toLeft() == null) {
            Alias holder = route.fromLeft() ? from : to;
            linkAlias = holder.of(link.table());
            joined.add(holder.prefix());
            select.from(holder).where(linkAlias + "." + link.toRight().columns().get(0) + " is not null");
        } else {
            linkAlias = "l";
            select.from(link.table() + " l");
            if (link.marker() != null) {
                select.where(Alias.live(link.marker(), linkAlias));
            }
        }
        Stream.of(from, to).filter(this::needsTable).forEach(this::join);
        if (link.entity() != null && linkEntities == Liveness.LIVE) {
            select.where(isLink(link.entity()));
        }
        Column fromTenant = from.entity().tenant();
        Column toTenant = to.entity().tenant();
        if (fromTenant != null && toTenant != null) {
            select.where(from.read(fromTenant) + " = " + to.read(toTenant));
        }
    }

    /** What a traversal calls the rows that it starts from. */
    public static Alias start(Schema schema, Route route) {
        return new Alias(schema.of(route.from()), "s");
    }

    /** Makes an end's own columns available. */
    public Alias join(Alias end) {
        MappedLink.Reference reference = referenceTo(end);
        if (joined.add(end.prefix()) && reference != null) {
            Table natural = reference.naturalKey();
            select.from(end)
                    .where(Alias.equal(
                            Alias.qualify(linkAlias, reference.columns()),
                            natural == null ? end.key() : end.columns(natural)))
                    .whereOwnsKey(end, startingAt(end), schema);
        }
        return end;
    }

    public Traversal only(Alias end, Liveness which) {
        if (which == Liveness.LIVE && end.entity().marker() != null) {
            select.whereLive(join(end));
        }
        return this;
    }

    /** The columns that hold the keys of an end. */
    public List<String> key(Alias end) {
        MappedLink.Reference reference = referenceTo(end);
        return reference == null || needsTable(end) ? end.key() : Alias.qualify(linkAlias, reference.columns());
    }

    /** Columns of the table that holds the links. */
    public List<String> ofLink(List<String> columns) {
        return Alias.qualify(linkAlias, columns);
    }

    private Sql isLink(MappedLink.LinkEntity linkEntity) {
        Sql live = Alias.live(linkEntity.entity().requireMarker(), linkAlias);
        List<Sql> deletedEnds = Stream.of(from, to)
                .filter(end -> linkEntity.carriesDeletes() && end.entity().marker() != null)
                .map(end -> join(end).deleted())
                .toList();
        if (deletedEnds.isEmpty()) {
            return live;
        }
        Attribute flag = linkEntity.entity().flag();
        Sql byCascade = flag == null
                ? Sql.of("")
                : Sql.of(flag.requireColumn().read(linkAlias) + " = ")
                        .then(Sql.value(flag.requireColumn(), true))
                        .then(" and ");
        return live.then(" or ")
                .then(byCascade)
                .then(Sql.join(" or ", deletedEnds).inParentheses())
                .inParentheses();
    }

    private MappedLink.@Nullable Reference referenceTo(Alias end) {
        return link.toStartOf(startingAt(end));
    }

    private Route startingAt(Alias end) {
        return end.prefix().equals(from.prefix()) ? route : route.reverse();
    }

    /** Whether the columns of a link alone tell which rows it is between. */
    public static boolean showsBothEnds(Schema schema, Relationship relationship) {
        MappedLink link = schema.of(relationship);
        return !needsTable(link.toLeft(), schema.of(relationship.left()))
                && !needsTable(link.toRight(), schema.of(relationship.right()));
    }

    private boolean needsTable(Alias end) {
        return needsTable(referenceTo(end), end.entity());
    }

    /** A link's columns do not tell a row's exact type or tenant, nor how a case-insensitive id is really spelled. */
    private static boolean needsTable(MappedLink.@Nullable Reference reference, MappedEntity entity) {
        return (reference != null && reference.naturalKey() != null)
                || entity.persister().isInherited()
                || entity.persister().hasSubclasses()
                || entity.tenant() != null
                || Lists.any(entity.id().columns(), column -> column.javaType() == String.class);
    }
}
