package io.github.deepsync.internal.bridge;

import jakarta.persistence.Parameter;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.query.Query;
import org.hibernate.query.QueryParameter;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.spi.QueryParameterBinding;
import org.hibernate.query.spi.QueryParameterBindings;
import org.hibernate.query.sqm.SqmQuerySource;
import org.hibernate.query.sqm.tree.SqmCopyContext;
import org.hibernate.query.sqm.tree.SqmDeleteOrUpdateStatement;
import org.hibernate.query.sqm.tree.SqmDmlStatement;
import org.hibernate.query.sqm.tree.SqmStatement;
import org.hibernate.query.sqm.tree.delete.SqmDeleteStatement;
import org.hibernate.query.sqm.tree.domain.SqmPath;
import org.hibernate.query.sqm.tree.expression.JpaCriteriaParameter;
import org.hibernate.query.sqm.tree.expression.SqmJpaCriteriaParameterWrapper;
import org.hibernate.query.sqm.tree.expression.SqmParameter;
import org.hibernate.query.sqm.tree.expression.SqmPositionalParameter;
import org.hibernate.query.sqm.tree.expression.ValueBindJpaCriteriaParameter;
import org.hibernate.query.sqm.tree.from.SqmRoot;
import org.hibernate.query.sqm.tree.predicate.SqmWhereClause;
import org.hibernate.query.sqm.tree.update.SqmUpdateStatement;
import org.jspecify.annotations.Nullable;

/** Copies parts of a bulk statement into one new query, and gives that the arguments which those parts take. */
final class StatementCopy implements SqmCopyContext {
    private final BulkQuery original;
    private final SqmCopyContext copies = SqmCopyContext.simpleContext();

    /** The positions of the parameters that were copied. Hibernate allows no gap, so they are numbered anew. */
    private final List<Integer> positions = new ArrayList<>();

    private final Map<Integer, SqmParameter<?>> renumbered = new HashMap<>();
    private final List<SqmPath<?>> paths = new ArrayList<>();
    private final SqmDeleteOrUpdateStatement<?> empty;

    StatementCopy(BulkQuery original) {
        this.original = original;
        SqmDmlStatement<?> statement = original.statement();
        SqmRoot<?> root = statement.getTarget().copy(this);
        this.empty = statement instanceof SqmUpdateStatement
                ? new SqmUpdateStatement<>(
                        statement.nodeBuilder(), SqmQuerySource.CRITERIA, null, new LinkedHashMap<>(), root)
                : new SqmDeleteStatement<>(
                        statement.nodeBuilder(), SqmQuerySource.CRITERIA, null, new LinkedHashMap<>(), root);
        // A subquery copies the statement that it stands in, and would bring all of that along.
        copies.<Object>registerCopy(statement, empty);
        paths.clear();
    }

    /** A statement of the same kind and on the same entity, with no clauses. */
    SqmDeleteOrUpdateStatement<?> empty() {
        return empty;
    }

    /** The paths in the clauses that have been copied. */
    List<SqmPath<?>> paths() {
        return paths;
    }

    @Nullable
    SqmWhereClause whereClause() {
        SqmWhereClause where = ((SqmDeleteOrUpdateStatement<?>) original.statement()).getWhereClause();
        return where == null ? null : where.copy(this);
    }

    @Override
    @SuppressWarnings("unchecked")
    public <T> @Nullable T getCopy(T node) {
        if (node instanceof SqmPath<?> path) {
            paths.add(path);
        }
        if (!(node instanceof SqmPositionalParameter<?> parameter)) {
            return copies.getCopy(node);
        }
        // Hibernate 7 collects one of several equal parameters in a criteria query, so all uses share theirs.
        return (T) renumbered.computeIfAbsent(parameter.getPosition(), position -> {
            positions.add(position);
            return new SqmPositionalParameter<>(positions.size(), true, parameter.nodeBuilder());
        });
    }

    @Override
    public <T> T registerCopy(T node, T copy) {
        return copies.registerCopy(node, copy);
    }

    /** Binds the parameters of a query that was made from such parts. A criteria value brings its own along. */
    Query<?> bind(SqmStatement<?> statement, jakarta.persistence.Query unbound) {
        Query<?> query = unbound.unwrap(Query.class);
        QueryParameterBindings arguments = original.context().getQueryParameterBindings();
        for (SqmParameter<?> parameter : statement.getSqmParameters()) {
            if (unwrapped(parameter) instanceof JpaCriteriaParameter<?> criteria) {
                if (!(criteria instanceof ValueBindJpaCriteriaParameter)) {
                    bind(query, criteria, argumentFor(criteria));
                }
            } else if (parameter.getName() != null) {
                bind(query, unbound.getParameter(parameter.getName()), arguments.getBinding(parameter.getName()));
            } else {
                int position = Objects.requireNonNull(parameter.getPosition());
                bind(
                        query,
                        unbound.getParameter(position),
                        arguments.getBinding(positions.get(position - 1).intValue()));
            }
        }
        Integer timeout = original.context().getQueryOptions().getTimeout();
        return timeout == null ? query : query.setTimeout(timeout.intValue());
    }

    @SuppressWarnings("ReferenceEquality")
    private QueryParameterBinding<?> argumentFor(JpaCriteriaParameter<?> criteria) {
        return original.parameters().getQueryParameters().entrySet().stream()
                .filter(uses -> uses.getValue().stream().anyMatch(use -> unwrapped(use) == criteria))
                .map(uses -> original.context().getQueryParameterBindings().getBinding(uses.getKey()))
                .findFirst()
                .orElseThrow();
    }

    @SuppressWarnings({"unchecked", "deprecation"}) // An application can still give a temporal precision.
    private static void bind(Query<?> query, Parameter<?> unknown, QueryParameterBinding<?> argument) {
        QueryParameter<Object> parameter = (QueryParameter<Object>) unknown;
        if (argument.isMultiValued()) {
            query.setParameterList(parameter, argument.getBindValues());
        } else if (argument.getExplicitTemporalPrecision() != null && argument.getBindValue() instanceof Date date) {
            query.setParameter((Parameter<Date>) unknown, date, argument.getExplicitTemporalPrecision());
        } else {
            query.setParameter(parameter, argument.getBindValue());
        }
        // The methods that take an explicit type differ by version. A criteria parameter was declared with its type.
        if (!(parameter instanceof JpaCriteriaParameter)) {
            Fields.copy(
                    argument,
                    ((DomainQueryExecutionContext) query)
                            .getQueryParameterBindings()
                            .getBinding(parameter));
        }
    }

    private static SqmParameter<?> unwrapped(SqmParameter<?> parameter) {
        return parameter instanceof SqmJpaCriteriaParameterWrapper<?> wrapper
                ? wrapper.getJpaCriteriaParameter()
                : parameter;
    }
}
