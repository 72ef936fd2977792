package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.mapping.boot.Unsupported;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Fragment;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Storage;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/**
 * Turns a roll-up's {@code where} or {@code expression} into SQL. Hibernate translates a query that selects the predicate, and the predicate is
 * cut out of it: that leaves behind the restrictions that Hibernate adds to the query's own where clause.
 */
record FragmentTranslator(SessionFactoryImplementor factory) {

    private static final String OPENING = "select case when ";
    private static final String CLOSING = " then 918273 else 0 end from ";
    private static final Pattern LITERAL_OR_COLUMN =
            Pattern.compile("'(?:[^']|'')*'|\\b(\\w+\\d+_\\d+)\\.(\"[^\"]+\"|`[^`]+`|\\w+)");
    private static final Pattern IS_NULL = Pattern.compile("(?s)(\\(*)(.*) is null(\\)*)");
    private static final Pattern UNSTABLE = Pattern.compile(
            "(?i)\\?|\\b(select|current_\\w+|localtime\\w*|sysdate)\\b|\\b(now|rand|random|curdate|curtime|utc_\\w+|clock_timestamp)\\(");

    Fragment condition(MappedEntity entity, String where) {
        return translate(
                entity,
                where,
                cause -> new Unsupported(
                        "where = \"" + where + "\" " + cause,
                        "Write an HQL predicate over the attributes of " + entity.type()
                                + " alone, such as \"visible = true\""));
    }

    /** A value is translated as the test of whether it is null, which also gives the foreign key of a reference. */
    Fragment value(MappedEntity entity, String member, String expression) {
        Function<String, Unsupported> refusal = cause -> new Unsupported(
                member + " " + cause,
                "Write an HQL expression over the attributes of " + entity.type()
                        + " alone, such as \"price * quantity\"");
        Fragment test = translate(entity, "(" + expression + ") is null", refusal);
        Matcher value = IS_NULL.matcher(test.template());
        if (!value.matches() || value.group(2).matches("[^()]* is null and [^()]*")) {
            throw refusal.apply("is not a value of one column");
        }
        Class<?> type = factory.getCriteriaBuilder()
                .createQuery(
                        "select " + expression + " from " + entity.persister().getEntityName(), Object.class)
                .getSelection()
                .getJavaType();
        return new Fragment(
                "(" + value.group(1) + value.group(2) + value.group(3) + ")",
                test.inputs(),
                MethodType.methodType(Objects.requireNonNullElse(type, Object.class))
                        .wrap()
                        .returnType());
    }

    private Fragment translate(MappedEntity entity, String where, Function<String, Unsupported> refusal) {
        String sql = toSql(
                        factory,
                        OPENING + "(" + where + ")" + CLOSING
                                + entity.persister().getEntityName(),
                        refusal)
                .sql();
        int end = sql.lastIndexOf(CLOSING);
        if (!sql.startsWith(OPENING) || end < 0) {
            throw refusal.apply("is not one predicate");
        }
        String predicate = sql.substring(OPENING.length(), end);
        requireStable(predicate, refusal);
        Map<String, Integer> tables = aliases(entity.storage(), sql.substring(end));
        Set<String> inputs = new HashSet<>();
        String template = replaceColumns(predicate, (alias, column) -> {
            Integer table = tables.get(alias);
            if (table == null) {
                throw refusal.apply("reads another table");
            }
            inputs.addAll(attributesOf(entity, column));
            return Fragment.alias(table) + "." + column;
        });
        return new Fragment(template, inputs, Boolean.class);
    }

    static HibernateVersions.Translation toSql(
            SessionFactoryImplementor factory, String hql, Function<String, Unsupported> refusal) {
        try {
            return HibernateVersions.toSql(factory, hql);
        } catch (RuntimeException invalid) {
            throw refusal.apply("is not valid ("
                    + Objects.requireNonNullElse(invalid.getMessage(), "no details")
                            .lines()
                            .findFirst()
                            .orElse("") + ")");
        }
    }

    static void requireStable(String sql, Function<String, Unsupported> refusal) {
        if (UNSTABLE.matcher(sql.replaceAll("'(?:[^']|'')*'", "")).find()) {
            throw refusal.apply("uses a parameter, a subquery, the clock or chance, so its result could change unseen");
        }
    }

    /** Replaces each column in Hibernate's SQL, given its table's alias and its name. */
    static String replaceColumns(String sql, BinaryOperator<String> replacement) {
        return LITERAL_OR_COLUMN
                .matcher(sql)
                .replaceAll(match -> Matcher.quoteReplacement(
                        match.group(1) == null ? match.group() : replacement.apply(match.group(1), match.group(2))));
    }

    /** The position among the type's own tables that each of Hibernate's aliases for them stands for. */
    private static Map<String, Integer> aliases(Storage storage, String from) {
        Map<String, Integer> aliases = new HashMap<>();
        for (int i = 0; i < storage.tables().size(); i++) {
            // The first use of a table is the entity's own. A union of subclass tables has its alias after a bracket.
            Matcher alias = Pattern.compile(
                            "(?:\\s" + Pattern.quote(storage.tables().get(i).name()) + "|\\)) (\\w+\\d+_\\d+)\\b")
                    .matcher(from);
            if (alias.find()) {
                aliases.putIfAbsent(alias.group(1), i);
            }
        }
        return aliases;
    }

    static List<String> attributesOf(MappedEntity entity, String column) {
        List<String> paths = new ArrayList<>();
        for (Attribute attribute : entity.attributes().values()) {
            if (!attribute.mapping().isPluralAttributeMapping()) {
                attribute.mapping().forEachSelectable((index, selectable) -> {
                    if (selectable.getSelectionExpression().equals(column)) {
                        paths.add(attribute.path());
                    }
                });
            }
        }
        return paths;
    }
}
