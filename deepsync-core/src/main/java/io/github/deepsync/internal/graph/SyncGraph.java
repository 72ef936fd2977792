package io.github.deepsync.internal.graph;

import io.github.deepsync.internal.keys.Lists;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Everything that the annotations of one persistence unit declare, indexed for the engine. */
public final class SyncGraph {

    private final List<Edge> edges;
    private final List<RouteName> routeNames;
    private final List<Channel> channels = new ArrayList<>();
    private final Map<EntityType, List<Channel>> channelsByType;
    private final Map<EntityType, List<ChannelInput>> inputsBySource;

    private final Map<EntityType, List<Route>> routesBySource;
    private final Map<Relationship, List<RouteName>> namesByRelationship;
    private final Map<EntityType, List<Route>> partsByOwner;
    private final Map<EntityType, List<Route>> databaseCascades;
    private final Set<Relationship> followed;
    private final Set<Relationship> readKeys = new HashSet<>();
    private final SharedStorage storage;
    private final Schedule schedule;
    private final Map<Route, List<Channel>> channelsByRoute;
    private final DeltaRollups deltas;

    private final Memo<EntityType, List<Edge>> deleteEdges = new Memo<>(source -> Lists.filter(
            edges(),
            edge -> edge.route().from().equals(source) && edge.deletes().matters()));

    private final Memo<EntityType, List<Route>> votingRoutes = new Memo<>(source -> inputsFrom(source).stream()
            .filter(input -> input.channel().hasManySources())
            .map(ChannelInput::route)
            .distinct()
            .toList());

    private final Memo<EntityType, List<Route>> routesByTarget = new Memo<>(type -> channelsOf(type).stream()
            .flatMap(channel -> channel.routes().stream())
            .distinct()
            .toList());

    private final Memo<EntityType, List<Route>> readReferences =
            new Memo<>(type -> channelsOf(type, ComputedChannel.class)
                    .flatMap(channel -> channel.routes().stream())
                    .distinct()
                    .toList());
    private final Memo<EntityType, IndirectReaders> indirectReaders =
            new Memo<>(type -> IndirectReaders.of(type, this));

    private final Memo<Property, List<ChannelInput>> readers = new Memo<>(property ->
            Lists.filter(inputsFrom(property.owner()), input -> input.channel().reads(input.route(), property)));

    private final Memo<Property, List<PropertyChannel>> adders =
            new Memo<>(property -> channelsOf(property.owner(), PropertyChannel.class)
                    .filter(channel -> channel.ownInputs().contains(property))
                    .toList());

    /**
     * Derives the channels.
     *
     * @param relationships all that the persistence unit has, since a physical delete must mind each of them
     * @param rules the rule of every {@code @Syncable} property
     * @param derived the roll-ups and the computed values
     * @param owned the routes along which JPA cascades a removal
     */
    public SyncGraph(
            Collection<Relationship> relationships,
            List<RouteName> routeNames,
            List<Edge> edges,
            Map<Property, ValueRule> rules,
            List<? extends PropertyChannel> derived,
            Collection<Route> touches,
            Collection<Route> owned,
            SharedStorage storage) {
        this.storage = storage;
        this.edges = List.copyOf(edges);
        this.routeNames = List.copyOf(routeNames);

        index(edges.stream().filter(Edge::cascadesDeletes), edge -> edge.route().to())
                .forEach((type, voting) -> {
                    if (type.isSoftDeletable()) {
                        channels.add(new RestoreChannel(type, Ballot.of(voting)));
                    }
                    channels.add(new DeleteChannel(type, Ballot.of(voting)));
                });
        rules.forEach((property, rule) -> {
            List<Edge> voting = Lists.filter(edges, edge -> edge.pairs().containsKey(property));
            if (!voting.isEmpty()) {
                channels.add(
                        new ValueChannel(property, rule.agreement(), rule.enforced(), rule.and(), Ballot.of(voting)));
            }
        });
        channels.addAll(derived);
        Set<Property> unedited = derived.stream()
                .filter(channel -> channel.stamping() == Stamping.NONE)
                .map(PropertyChannel::property)
                .collect(Collectors.toUnmodifiableSet());
        index(touches.stream(), Route::to)
                .forEach((type, routes) -> channels.add(new TouchChannel(type, routes, unedited)));

        schedule = new Schedule(channels, edges);
        channels.sort(schedule.order());
        channelsByType = index(channels.stream(), Channel::type);
        inputsBySource = index(
                channels.stream()
                        .flatMap(channel -> channel.routes().stream().map(route -> new ChannelInput(route, channel))),
                input -> input.route().from());
        channelsByRoute = inputsBySource.values().stream()
                .flatMap(List::stream)
                .collect(Collectors.groupingBy(
                        ChannelInput::route,
                        Collectors.mapping(ChannelInput::channel, Collectors.toUnmodifiableList())));
        deltas = new DeltaRollups(this);

        routesBySource = index(
                relationships.stream()
                        .map(Relationship::leftToRight)
                        .flatMap(route -> Stream.of(route, route.reverse())),
                Route::from);
        partsByOwner = index(owned.stream().distinct().filter(route -> !hasDeleteRule(route)), Route::from);
        namesByRelationship = index(routeNames.stream(), name -> name.route().relationship());
        followed = relationships.stream()
                .filter(relationship -> Stream.of(
                                relationship.leftToRight(),
                                relationship.leftToRight().reverse())
                        .flatMap(route -> storage.withTwins(route).stream())
                        .flatMap(route -> channelsAlong(route).stream())
                        .anyMatch(Channel::followsLinks))
                .collect(Collectors.toUnmodifiableSet());
        storage.nullableKeys().forEach((relationship, key) -> {
            if (Lists.any(key, this::isRead)) {
                readKeys.add(relationship);
            }
        });
        databaseCascades = index(
                storage.databaseCascades().stream()
                        .filter(route -> matters(route.to(), new HashSet<>()) && !hasDeleteRule(route)),
                Route::from);
    }

    public DeltaRollups deltas() {
        return deltas;
    }

    public SharedStorage storage() {
        return storage;
    }

    /** The routes along which the database removes rows that matter to some cascade, and no edge has a rule for it. */
    public List<Route> databaseCascadesFrom(EntityType type) {
        return databaseCascades.getOrDefault(type, List.of());
    }

    /** The channels that take in a property of their own row. */
    public List<PropertyChannel> addersOf(Property property) {
        return adders.of(property);
    }

    /** The inputs by which other rows hear of a property. */
    public List<ChannelInput> readersOf(Property property) {
        return readers.of(property);
    }

    /** The routes from a type to rows that have many sources. */
    public List<Route> votingRoutesFrom(EntityType source) {
        return votingRoutes.of(source);
    }

    /** The routes over which the channels of a type hear of their sources. */
    public List<Route> routesInto(EntityType type) {
        return routesByTarget.of(type);
    }

    /** The routes from the rows that the computed values of a type refer to. */
    public List<Route> referencesReadBy(EntityType type) {
        return readReferences.of(type);
    }

    /** The channel of a property that only DeepSync writes. */
    public Optional<PropertyChannel> keeperOf(Property property) {
        return channelsOf(property.owner(), PropertyChannel.class)
                .filter(channel -> channel.isKept() && channel.property().equals(property))
                .findAny();
    }

    public <C extends Channel> Stream<C> channelsOf(EntityType type, Class<C> kind) {
        return channelsOf(type).stream().filter(kind::isInstance).map(kind::cast);
    }

    public IndirectReaders indirectReadersOf(EntityType type) {
        return indirectReaders.of(type);
    }

    public boolean hasIndirectReaders(EntityType type) {
        return !indirectReaders.of(type).isEmpty();
    }

    private boolean matters(EntityType removed, Set<EntityType> seen) {
        return seen.add(removed)
                && (!inputsFrom(removed).isEmpty()
                        || !deleteEdgesFrom(removed).isEmpty()
                        || Lists.any(routesFrom(removed), this::endsAtReadKey)
                        || Lists.any(storage.linksStoredIn(removed), followed::contains)
                        || Lists.any(
                                storage.databaseCascades(),
                                route -> route.from().equals(removed) && matters(route.to(), seen)));
    }

    public List<Edge> edges() {
        return edges;
    }

    public List<RouteName> routeNames() {
        return routeNames;
    }

    public List<Channel> channels() {
        return Collections.unmodifiableList(channels);
    }

    /** Every route along which some cascade looks for rows. */
    public Set<Route> followedRoutes() {
        Set<Route> routes = new LinkedHashSet<>();
        for (Channel channel : channels) {
            routes.addAll(channel.routes());
            if (!(channel instanceof TouchChannel)) {
                // A target is judged on all its sources.
                channel.routes().forEach(route -> routes.add(route.reverse()));
            }
        }
        edges.stream().filter(edge -> edge.deletes().matters()).forEach(edge -> routes.add(edge.route()));
        databaseCascades.values().forEach(routes::addAll);
        return routes;
    }

    public Schedule schedule() {
        return schedule;
    }

    public List<Channel> channelsOf(EntityType type) {
        return channelsByType.getOrDefault(type, List.of());
    }

    public List<ChannelInput> inputsFrom(EntityType source) {
        return inputsBySource.getOrDefault(source, List.of());
    }

    public List<Channel> channelsAlong(Route route) {
        return channelsByRoute.getOrDefault(route, List.of());
    }

    /** The edges along which deleting a row of this type does something, or is refused. */
    public List<Edge> deleteEdgesFrom(EntityType source) {
        return deleteEdges.of(source);
    }

    /** Whether deleting a row does something along a route, or is refused. */
    public boolean hasDeleteRule(Route route) {
        return Lists.any(deleteEdgesFrom(route.from()), edge -> edge.route().equals(route));
    }

    /** The routes along which JPA cascades the removal of this type, and no edge has a rule for it. */
    public List<Route> partsOf(EntityType owner) {
        return partsByOwner.getOrDefault(owner, List.of());
    }

    /** Every relationship of a type, annotated or not, seen from that type. */
    public List<Route> routesFrom(EntityType type) {
        return routesBySource.getOrDefault(type, List.of());
    }

    public List<RouteName> namesOf(Relationship relationship) {
        return namesByRelationship.getOrDefault(relationship, List.of());
    }

    /** Whether deletes cascade over a relationship, in either direction. */
    public boolean cascadesDeletes(Relationship relationship) {
        return Lists.any(
                edges,
                edge -> edge.cascadesDeletes() && edge.route().relationship().equals(relationship));
    }

    /**
     * Whether deleted rows at the far end of a route keep links that the application cannot see, and that must go when a
     * row at its start is destroyed. A link that is an entity, or a key that cannot be null, is not DeepSync's to drop.
     */
    public boolean keepsLinksOfDeleted(Route route) {
        Relationship relationship = route.relationship();
        return route.to().hasTrash()
                && switch (relationship.kind()) {
                    case JOIN_TABLE -> !storage.isStoredInEntity(relationship);
                    case OPTIONAL_KEY ->
                        route.endsAtKeyHolder() && !storage.databaseCascades().contains(route);
                    case REQUIRED_KEY -> false;
                };
    }

    /**
     * Whether a roll-up or a value reads the foreign key at the far end of a route. When a row at its start is destroyed, the database
     * may set that key to null.
     */
    public boolean endsAtReadKey(Route route) {
        return route.endsAtKeyHolder() && readKeys.contains(route.relationship());
    }

    /** Whether a link that comes or goes has some row judged again. */
    public boolean followsLinks(Relationship relationship) {
        return followed.contains(relationship);
    }

    /** Whether a route leads from a row that is also such a link to one of the link's ends. */
    public boolean endsFollowedLink(Route route) {
        return Lists.any(storage.routesThrough(route), through -> followsLinks(through.relationship()));
    }

    /** Whether some value or roll-up is read from this property. */
    public boolean isRead(Property property) {
        return Lists.any(readersOf(property), input -> input.channel() instanceof PropertyChannel)
                || !addersOf(property).isEmpty();
    }

    /** Whether a new value of this property matters to any channel. */
    public boolean isFollowed(Property property) {
        return !readersOf(property).isEmpty()
                || !addersOf(property).isEmpty()
                || !storage.keysIn(property).isEmpty()
                || hasIndirectReaders(property.owner());
    }

    /** Whether some value or roll-up is read from this property, or written to it. */
    public boolean uses(Property property) {
        return isRead(property)
                || channelsOf(property.owner(), PropertyChannel.class)
                        .anyMatch(channel -> channel.property().equals(property));
    }

    /** The attribute that names a route, by preference one at its start. */
    public Optional<RouteName> nameOf(Route route) {
        return namesOf(route.relationship()).stream()
                .min(Comparator.comparing(name -> !name.route().equals(route)));
    }

    /** A route as logs and reports name it: {@code Site -> User via Site.users}. */
    public String describe(Route route) {
        return nameOf(route).map(name -> route + " via " + name).orElseGet(route::toString);
    }

    private static <K, V> Map<K, List<V>> index(Stream<V> values, Function<V, K> key) {
        return values.collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toUnmodifiableList()));
    }
}
