package io.github.deepsync.internal.graph;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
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
    private final Map<EntityType, List<Edge>> edgesBySource;
    private final Map<EntityType, List<Route>> routesBySource;
    private final Map<Relationship, List<RouteName>> namesByRelationship;
    private final Map<EntityType, List<Route>> partsByOwner;
    private final Map<EntityType, List<Route>> databaseCascades;
    private final Set<Relationship> followed;
    private final Set<Relationship> readKeys = new HashSet<>();
    private final SharedStorage storage;
    private final Schedule schedule;
    private final Map<Route, List<Channel>> channelsByRoute;
    private final Map<EntityType, Map<Route, List<RollupChannel>>> deltaRollups = new HashMap<>();

    /**
     * Derives the channels.
     *
     * @param relationships all that the persistence unit has, since a physical delete must mind each of them
     * @param rules the rule of every {@code @Syncable} property
     * @param owned the routes along which JPA cascades a removal
     */
    public SyncGraph(
            Collection<Relationship> relationships,
            List<RouteName> routeNames,
            List<Edge> edges,
            Map<Property, ValueRule> rules,
            List<RollupChannel> rollups,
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
            List<Edge> voting = edges.stream()
                    .filter(edge -> edge.pairs().containsKey(property))
                    .toList();
            if (!voting.isEmpty()) {
                channels.add(
                        new ValueChannel(property, rule.agreement(), rule.enforced(), rule.and(), Ballot.of(voting)));
            }
        });
        channels.addAll(rollups);
        index(touches.stream(), Route::to).forEach((type, routes) -> channels.add(new TouchChannel(type, routes)));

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
        for (RollupChannel rollup : channels.stream()
                .filter(RollupChannel.class::isInstance)
                .map(RollupChannel.class::cast)
                .toList()) {
            if (rollup.followsDeltas() && !schedule.stageOf(rollup).cycle()) {
                Route route = rollup.routes().get(0);
                deltaRollups
                        .computeIfAbsent(route.from(), unused -> new LinkedHashMap<>())
                        .computeIfAbsent(route, unused -> new ArrayList<>())
                        .add(rollup);
            }
        }
        edgesBySource = index(edges.stream(), edge -> edge.route().from());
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
            if (key.stream().anyMatch(this::isRead)) {
                readKeys.add(relationship);
            }
        });
        databaseCascades = index(
                storage.databaseCascades().stream()
                        .filter(route -> matters(route.to(), new HashSet<>()) && !hasDeleteRule(route)),
                Route::from);
    }

    public SharedStorage storage() {
        return storage;
    }

    /** The routes along which the database removes rows that matter to some cascade, and no edge has a rule for it. */
    public List<Route> databaseCascadesFrom(EntityType type) {
        return databaseCascades.getOrDefault(type, List.of());
    }

    /** The roll-ups that any write to a row of this type may change, since they read a property that changes with it. */
    public List<ChannelInput> indirectInputsFrom(EntityType type) {
        return inputsFrom(type).stream()
                .filter(input -> input.channel() instanceof RollupChannel
                        && storage.indirect().stream()
                                .anyMatch(property -> input.channel().reads(input.route(), property)))
                .toList();
    }

    /** The channels of a type that read a generated or read-only property of their own row. */
    public List<PropertyChannel> indirectAddersOf(EntityType type) {
        return channelsOf(type, PropertyChannel.class)
                .filter(channel ->
                        channel.ownInput() != null && storage.indirect().contains(channel.ownInput()))
                .toList();
    }

    /** The channels that take in a property of their own row. */
    public List<PropertyChannel> addersOf(Property property) {
        return channelsOf(property.owner(), PropertyChannel.class)
                .filter(channel -> property.equals(channel.ownInput()))
                .toList();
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

    /** The generated or read-only properties of a type that are synced to others. Only reading them before and after a write tells of a change. */
    public List<Property> indirectSourcesOf(EntityType type) {
        return edgesBySource.getOrDefault(type, List.of()).stream()
                .flatMap(edge -> edge.pairs().values().stream())
                .filter(storage.indirect()::contains)
                .distinct()
                .toList();
    }

    public boolean hasIndirectReaders(EntityType type) {
        return !storage.indirect().isEmpty()
                && (!indirectInputsFrom(type).isEmpty()
                        || !indirectAddersOf(type).isEmpty()
                        || !indirectSourcesOf(type).isEmpty());
    }

    private boolean matters(EntityType removed, Set<EntityType> seen) {
        return seen.add(removed)
                && (!inputsFrom(removed).isEmpty()
                        || !deleteEdgesFrom(removed).isEmpty()
                        || routesFrom(removed).stream().anyMatch(this::endsAtReadKey)
                        || storage.linksStoredIn(removed).stream().anyMatch(followed::contains)
                        || storage.databaseCascades().stream()
                                .anyMatch(route -> route.from().equals(removed) && matters(route.to(), seen)));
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

    /** The roll-ups over a type that can follow a change by a delta, by the route that they share. */
    public Map<Route, List<RollupChannel>> deltaRollupsFrom(EntityType type) {
        return deltaRollups.getOrDefault(type, Map.of());
    }

    /** The edges along which deleting a row of this type does something, or is refused. */
    public List<Edge> deleteEdgesFrom(EntityType source) {
        return edgesBySource.getOrDefault(source, List.of()).stream()
                .filter(edge -> edge.deletes().matters())
                .toList();
    }

    /** Whether deleting a row does something along a route, or is refused. */
    public boolean hasDeleteRule(Route route) {
        return deleteEdgesFrom(route.from()).stream()
                .anyMatch(edge -> edge.route().equals(route));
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
        return edges.stream()
                .anyMatch(edge ->
                        edge.cascadesDeletes() && edge.route().relationship().equals(relationship));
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

    /** Whether some value or roll-up is read from this property. */
    public boolean isRead(Property property) {
        return inputsFrom(property.owner()).stream()
                        .anyMatch(input -> input.channel() instanceof PropertyChannel channel
                                && channel.reads(input.route(), property))
                || !addersOf(property).isEmpty();
    }

    /** Whether a new value of this property matters to any channel. */
    public boolean isFollowed(Property property) {
        return inputsFrom(property.owner()).stream()
                        .anyMatch(input -> input.channel().reads(input.route(), property))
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
