package io.github.deepsync.internal.sql;

import io.github.deepsync.TableAccessException;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Table;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;

/**
 * What a statement does to which tables, and what to tell the user if that does not work.
 *
 * @param tables their names, as a list in words
 */
public record Access(Kind kind, String tables) {

    static final Access READ = new Access(Kind.READ, "a table");

    /** With the right that it takes. */
    public enum Kind {
        READ("read", "SELECT"),
        LOCK("lock rows of", "SELECT, and UPDATE on at least one column,"),
        UPDATE("update", "UPDATE on the columns that the statement sets"),
        DELETE("delete from", "DELETE");

        private final String verb;
        private final String right;

        Kind(String verb, String right) {
            this.verb = verb;
            this.right = right;
        }
    }

    public static Access lock(MappedEntity entity) {
        List<Table> tables = entity.storage().tables();
        return new Access(
                Kind.LOCK,
                tables.size() == 1
                        ? tables.get(0).name()
                        : tables.stream().map(Table::name).collect(Collectors.joining(" and ")));
    }

    public static Access update(String table) {
        return new Access(Kind.UPDATE, table);
    }

    public static Access delete(String table) {
        return new Access(Kind.DELETE, table);
    }

    /** The statement has left out rows that the transaction can read, with no error. */
    public TableAccessException missedRows() {
        String remedy = kind == Kind.LOCK
                ? "A row-level security policy shows them, and no UPDATE policy covers them. Add one whose USING clause does."
                        + " Its WITH CHECK clause can still forbid changes."
                : "A row-level security policy, a trigger or a rule has left them out."
                        + " Have it let DeepSync's statement through, or make the change under a role that it does not apply to.";
        return new TableAccessException("DeepSync must " + kind.verb + " " + tables
                + ", and the database passed over some rows that this transaction can read. " + remedy);
    }

    TableAccessException refused(String statement, SQLException reason) {
        TableAccessException refusal = new TableAccessException("DeepSync must " + kind.verb + " " + tables
                + ", and the database refused: "
                + String.valueOf(reason.getMessage()).lines().findFirst().orElse("")
                + ". Grant " + kind.right + " to the application's role, and check that no policy forbids it."
                + " If it is a view, map the entity to the table behind it. The statement was: " + statement);
        refusal.initCause(reason);
        return refusal;
    }
}
