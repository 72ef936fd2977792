package io.github.deepsync;

/**
 * Hears of every change that DeepSync makes, and of the links that come and go on the associations that it follows.
 * Declare any number as beans; they are called in {@code @Order}.
 *
 * <pre>
 * &#64;Bean
 * SyncListener evictPosts(Cache posts) {
 *     return event -&gt; {
 *         if (event instanceof SyncEvent.RowsChanged rows &amp;&amp; rows.entityType() == Post.class) {
 *             rows.ids().forEach(posts::evict);
 *         }
 *     };
 * }
 * </pre>
 *
 * <p>It is called inside the transaction, once the cascade has settled. It may query and save entities; what it changes
 * cascades afterwards. Throwing rolls the transaction back. It does not hear of the application's own updates, nor of a
 * {@linkplain DeepSync#preview preview}.
 */
@FunctionalInterface
public interface SyncListener {

    /** Takes one batch of changes. */
    void onSync(SyncEvent event);

    /**
     * Whether it wants the events of an entity type. By default it wants all. A type that no listener wants is written as if there
     * were none, which spares DeepSync reading its ids and links. It is asked often, and must always give the same answer.
     *
     * @param entityType a concrete entity class, as {@link SyncEvent#entityType()} gives it
     */
    default boolean supports(Class<?> entityType) {
        return true;
    }
}
