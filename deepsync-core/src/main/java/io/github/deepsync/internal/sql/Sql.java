package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.schema.Column;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.type.descriptor.WrapperOptions;
import org.jspecify.annotations.Nullable;

/** A piece of SQL and its parameters. Text comes from the mapping alone; every value is a parameter. */
public record Sql(String text, List<Parameter> parameters) {

    /** Binds one value. */
    public interface Parameter {
        void bind(PreparedStatement statement, int index, WrapperOptions options) throws SQLException;
    }

    public static Sql of(String text) {
        return new Sql(text, List.of());
    }

    /** A value, written as its column needs it. */
    public static Sql value(Column column, @Nullable Object value) {
        return new Sql(
                column.writeExpression(),
                List.of((statement, index, options) -> column.bind(statement, index, value, options)));
    }

    public static Sql join(String separator, List<Sql> parts) {
        if (parts.size() == 1) {
            return parts.get(0);
        }
        StringJoiner text = new StringJoiner(separator);
        List<Parameter> parameters = new ArrayList<>();
        for (Sql part : parts) {
            text.add(part.text);
            parameters.addAll(part.parameters);
        }
        return new Sql(text.toString(), parameters);
    }

    /** The parts that some items give, in parentheses. */
    public static <T> Sql list(String separator, Stream<T> items, Function<T, Sql> part) {
        return join(separator, items.map(part).toList()).inParentheses();
    }

    public Sql negated() {
        return Sql.of("not ").then(inParentheses());
    }

    public Sql then(String more) {
        return new Sql(text + more, parameters);
    }

    public Sql then(Sql more) {
        if (parameters.isEmpty() || more.parameters.isEmpty()) {
            return new Sql(text + more.text, parameters.isEmpty() ? more.parameters : parameters);
        }
        return join("", List.of(this, more));
    }

    public Sql inParentheses() {
        return new Sql("(" + text + ")", parameters);
    }
}
