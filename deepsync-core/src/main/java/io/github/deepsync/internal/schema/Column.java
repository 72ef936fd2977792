package io.github.deepsync.internal.schema;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Objects;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.type.descriptor.WrapperOptions;
import org.hibernate.type.descriptor.java.JavaType;
import org.jspecify.annotations.Nullable;

/**
 * A column or a formula, and how Hibernate converts its values.
 *
 * @param readTemplate the SQL that reads it, with {@link #ALIAS} for the table's alias
 * @param writeExpression the SQL that writes it, with one {@code ?}
 */
public record Column(String table, String name, JdbcMapping type, String readTemplate, String writeExpression) {

    /** Stands for a table alias in a template. */
    public static final String ALIAS = "{@}";

    public static Column of(String table, SelectableMapping mapping) {
        String name = mapping.getSelectionExpression();
        String custom = mapping.isFormula() ? name : mapping.getCustomReadExpression();
        String read = custom == null ? ALIAS + "." + name : template(custom);
        return new Column(
                table,
                name,
                mapping.getJdbcMapping(),
                read,
                Objects.requireNonNullElse(mapping.getWriteExpression(), "?"));
    }

    public static Column plain(String table, String name, JdbcMapping type) {
        return new Column(table, name, type, ALIAS + "." + name, "?");
    }

    /** Brings SQL with Hibernate's alias placeholder, which differs by version, into the form used here. */
    public static String template(String sql) {
        return sql.replace("$PlaceHolder$", ALIAS);
    }

    public String read(String alias) {
        return readTemplate.replace(ALIAS, alias);
    }

    public Column readAs(String template) {
        return new Column(table, name, type, template, writeExpression);
    }

    public Class<?> javaType() {
        return type.getMappedJavaType().getJavaTypeClass();
    }

    public boolean isConverted() {
        return type.getValueConverter() != null;
    }

    /** Whether values go to and from the column as they are. */
    public boolean isPlain() {
        return readTemplate.equals(ALIAS + "." + name) && writeExpression.equals("?");
    }

    public boolean storesValuesAsTheyAre() {
        return writeExpression.equals("?") && !isConverted();
    }

    public int sqlType() {
        return type.getJdbcType().getDefaultSqlTypeCode();
    }

    /** Whether two values are equal, or are stored alike: a converted type may have no {@code equals}. */
    @SuppressWarnings({"unchecked", "ReferenceEquality"})
    public boolean same(@Nullable Object a, @Nullable Object b) {
        if (a == b || a == null || b == null) {
            return a == b;
        }
        return ((JavaType<Object>) type.getMappedJavaType()).areEqual(a, b)
                || (isConverted()
                        && Objects.deepEquals(type.convertToRelationalValue(a), type.convertToRelationalValue(b)));
    }

    /** A converter may store null as something else, or something else as null. */
    public boolean storesAsNull(@Nullable Object value) {
        return type.convertToRelationalValue(value) == null;
    }

    @SuppressWarnings("unchecked")
    public void bind(PreparedStatement statement, int index, @Nullable Object value, WrapperOptions options)
            throws SQLException {
        type.getJdbcValueBinder().bind(statement, type.convertToRelationalValue(value), index, options);
    }

    public @Nullable Object extract(ResultSet row, int index, WrapperOptions options) throws SQLException {
        return type.convertToDomainValue(type.getJdbcValueExtractor().extract(row, index, options));
    }
}
