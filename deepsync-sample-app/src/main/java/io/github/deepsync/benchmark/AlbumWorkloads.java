package io.github.deepsync.benchmark;

import java.time.Instant;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** Small deletes, and inserts under a parent that must not be deleted. */
final class AlbumWorkloads {
    private static final int EACH = Transactions.PER_ROUND;

    private final Rig rig;

    AlbumWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        return List.of(
                session("session", 1_500, 3, 5),
                session("session-tenfold", 15_000, 0, 1),
                byId("delete-by-id", 10),
                byId("delete-by-id-tenfold", 100),
                guarded("guarded", 10),
                guarded("guarded-tenfold", 100));
    }

    /** The session is never cleared, so each query has Hibernate look through all the albums before it. */
    private Workload session(String name, int albums, int warmUps, int rounds) {
        BiFunction<Stack, Consumer<Small.Album>, Runnable> each =
                (stack, delete) -> () -> stack.commit(() -> LongStream.rangeClosed(1, albums)
                        .forEach(id -> delete.accept(stack.em
                                .createQuery("from Album where id = :id", Small.Album.class)
                                .setParameter("id", id)
                                .getSingleResult())));
        return new Workload(
                name,
                warmUps,
                rounds,
                () -> fill(albums, 3),
                List.of(
                        new Way(
                                "the marker and one UPDATE each",
                                each.apply(rig.plain, this::deleteByHand),
                                this::expectNoPhotos),
                        new Way("DeepSync", each.apply(rig.synced, rig.synced.em::remove), this::expectNoPhotos)));
    }

    /** A repository's {@code deleteById} is a find and a remove. */
    private Workload byId(String name, int photos) {
        return new Transactions(rig, name, () -> fill(EACH, photos), this::expectNoPhotos)
                .of(
                        "the marker and one UPDATE",
                        id -> deleteByHand(rig.plain.em.find(Small.Album.class, id)),
                        id -> rig.synced.em.remove(rig.synced.em.find(Small.Album.class, id)));
    }

    private Workload guarded(String name, int photos) {
        long stored = (long) EACH * photos;
        Runnable reset = () -> {
            rig.plain.jdbc.update("delete from photo where id > " + stored);
            if (rig.count("photo where deleted_at is null") != stored) {
                fill(EACH, photos);
            }
        };
        return new Transactions(rig, name, reset, () -> rig.expect(EACH, "photo where id > " + stored))
                .of(
                        "a shared lock and the insert",
                        album -> {
                            rig.plain.sql(
                                    "select deleted_at from album where id = ?"
                                            + (rig.isPostgres() ? " for share" : " lock in share mode"),
                                    album);
                            add(rig.plain, stored + album, album);
                        },
                        album -> add(rig.synced, stored + album, album));
    }

    private void deleteByHand(Small.Album album) {
        album.deletedAt = Instant.now();
        rig.plain.sql(
                "update photo set " + DeleteWorkloads.MARK + " where album_id = ? and deleted_at is null", album.id);
    }

    private static void add(Stack stack, long id, long album) {
        Small.Photo photo = new Small.Photo();
        photo.id = id;
        photo.album = stack.em.getReference(Small.Album.class, album);
        stack.em.persist(photo);
    }

    private void expectNoPhotos() {
        rig.expect(0, "album where deleted_at is null");
        rig.expect(0, "photo where deleted_at is null");
    }

    private void fill(int albums, int photos) {
        rig.fill(
                "album, photo",
                "insert into album (id, by_cascade) select n, false from " + rig.series(albums),
                "insert into photo (id, by_cascade, album_id) select n, false, 1 + floor((n - 1) / " + photos
                        + ") from " + rig.series(albums * photos));
    }
}
