package io.github.deepsync.benchmark;

import io.github.deepsync.benchmark.Entities.Content;
import io.github.deepsync.benchmark.Entities.Site;
import jakarta.persistence.FlushModeType;
import java.util.List;
import org.hibernate.Session;

/** What applications do in place of DeepSync. */
final class BlogWays {

    private BlogWays() {}

    /** With DeepSync or triggers, this is all there is to write. */
    static void changeSite(Stack stack, BlogChange change) {
        stack.commit(() -> change.applyTo(stack.em.find(Site.class, 1L), false));
    }

    /** One statement for both levels, which takes no lock for the vote. */
    static void sql(Stack stack, BlogChange change) {
        stack.commit(() -> {
            change.applyTo(stack.em.find(Site.class, 1L), false);
            stack.em.flush();
            stack.sql("with changed as (update member m set " + change.assignment + ", version = version + 1 where "
                    + change.follows("1") + " returning id)" + " update post p set " + change.assignment
                    + ", version = version + 1 where member_id = any(array(select id from changed)) and "
                    + change.pending("p"));
        });
    }

    /** Batched writes, one query for ten members' posts, and a session that is cleared as it goes. */
    static void loop(Stack stack, BlogChange change) {
        stack.commit(() -> {
            change.applyTo(stack.em.find(Site.class, 1L), false);
            stack.em.flush();
            List<Long> members = stack.em
                    .unwrap(Session.class)
                    .createNativeQuery("select id from member m where " + change.follows("1"), Long.class)
                    .getResultList();
            for (int start = 0; start < members.size(); start += 10) {
                List<Long> batch = members.subList(start, Math.min(start + 10, members.size()));
                for (String query : List.of("from Member where id in :ids", "from Post where member.id in :ids")) {
                    stack.em
                            .createQuery(query, Content.class)
                            .setParameter("ids", batch)
                            .setFlushMode(FlushModeType.COMMIT)
                            .getResultList()
                            .forEach(row -> change.applyTo(row, true));
                }
                stack.em.flush();
                stack.em.clear();
            }
        });
    }

    static void createTriggers(Stack stack, BlogChange change) {
        trigger(
                stack,
                "site",
                "update member m set " + change.assignment + ", version = version + 1 where "
                        + change.follows("new.id"));
        trigger(
                stack,
                "member",
                "update post p set " + change.assignment + ", version = version + 1 where member_id = new.id and "
                        + change.pending("p"));
    }

    static void dropTriggers(Stack stack) {
        stack.jdbc.execute("drop function if exists after_site, after_member cascade");
    }

    private static void trigger(Stack stack, String table, String body) {
        stack.jdbc.execute("create function after_" + table + "() returns trigger language plpgsql as $$ begin " + body
                + "; return null; end $$");
        stack.jdbc.execute("create trigger follow after update on " + table + " for each row execute function after_"
                + table + "()");
    }
}
