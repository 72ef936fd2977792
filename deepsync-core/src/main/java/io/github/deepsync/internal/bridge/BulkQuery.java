package io.github.deepsync.internal.bridge;

import io.github.deepsync.internal.keys.Lists;
import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.CriteriaQuery;
import jakarta.persistence.criteria.CriteriaUpdate;
import jakarta.persistence.criteria.Path;
import jakarta.persistence.criteria.Predicate;
import jakarta.persistence.criteria.Root;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.query.Query;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.tree.SqmDmlStatement;
import org.hibernate.query.sqm.tree.domain.SqmPath;
import org.hibernate.query.sqm.tree.from.SqmFrom;
import org.hibernate.query.sqm.tree.from.SqmRoot;
import org.hibernate.query.sqm.tree.predicate.SqmPredicate;
import org.hibernate.query.sqm.tree.select.SqmSelectStatement;
import org.hibernate.query.sqm.tree.update.SqmUpdateStatement;

/** A bulk statement that is about to run, with its arguments. It makes the queries that run it on rows which are known. */
public record BulkQuery(
        SqmDmlStatement<?> statement, DomainParameterXref parameters, DomainQueryExecutionContext context) {
    private static final int FETCH_SIZE = 10_000;

    public static Class<?> targetOf(SqmDmlStatement<?> statement) {
        // Only JPA's signature is the same in every Hibernate version.
        Root<?> root = statement.getTarget();
        return root.getModel().getJavaType();
    }

    public SharedSessionContractImplementor session() {
        return context.getSession();
    }

    /** Hands over the id of each row that an update or a delete would match, through the same filters and restrictions. */
    public void forEachMatch(boolean locking, Consumer<Object> action) {
        StatementCopy copy = new StatementCopy(this);
        SqmRoot<?> root = copy.empty().getTarget();
        CriteriaQuery<Object> select = builder().createQuery(Object.class);
        ((SqmSelectStatement<?>) select).getQuerySpec().addRoot(root);
        ((SqmSelectStatement<?>) select).getQuerySpec().setWhereClause(copy.whereClause());
        select.select(idOf(root));
        Query<?> query = copy.bind(
                (SqmSelectStatement<?>) select,
                manager()
                        .createQuery(select)
                        .setLockMode(locking ? LockModeType.PESSIMISTIC_WRITE : LockModeType.NONE));
        try (Stream<?> ids = query.setFetchSize(FETCH_SIZE).getResultStream()) {
            ids.forEach(action);
        }
    }

    /**
     * Runs an update on some of the rows that it has matched, and returns how many it wrote. Earlier batches may have made its
     * condition false for these.
     */
    public int updateOnly(List<Object> ids) {
        StatementCopy copy = new StatementCopy(this);
        SqmUpdateStatement<?> update = withoutCondition(copy);
        update.applyPredicate((SqmPredicate) idOf(update.getTarget()).in(ids));
        // Hibernate looks for the parameters of a criteria update in its clauses, and not in its joins.
        conditionsOfJoins(update.getTarget())
                .forEach(on -> update.applyPredicate(
                        (SqmPredicate) builder().or(on, builder().conjunction())));
        return copy.bind(update, manager().createQuery((CriteriaUpdate<?>) update))
                .executeUpdate();
    }

    /** Whether the values that an update gives to one row may depend on what it does to some attributes of another. */
    @SuppressWarnings("ReferenceEquality")
    public boolean mayReadOwnWrites(List<String> attributes) {
        StatementCopy copy = new StatementCopy(this);
        withoutCondition(copy);
        Class<?> target = targetOf(statement);
        return copy.paths().stream()
                .flatMap(path -> Stream.<SqmPath<?>>iterate(path, step -> step.getLhs() != null, SqmPath::getLhs))
                .anyMatch(step -> {
                    SqmPath<?> holder = Objects.requireNonNull(step.getLhs());
                    Class<?> type = Objects.requireNonNullElse(((Path<?>) holder).getJavaType(), Object.class);
                    String name = step.getReferencedPathSource().getPathName();
                    return holder != statement.getTarget()
                            && (target.isAssignableFrom(type) || type.isAssignableFrom(target))
                            && Lists.any(
                                    attributes,
                                    attribute -> attribute.equals(name) || attribute.startsWith(name + "."));
                });
    }

    /** Hibernate cannot copy every tree, such as that of a subquery with a {@code with} clause. */
    public boolean canBeTakenApart() {
        try {
            StatementCopy copy = new StatementCopy(this);
            copy.whereClause();
            if (statement instanceof SqmUpdateStatement<?> update) {
                update.getSetClause().copy(copy);
            }
            return statement.getCteStatements().isEmpty();
        } catch (IllegalArgumentException copiedTwice) {
            return false;
        }
    }

    public boolean hasJoins() {
        return !((SqmRoot<?>) statement.getTarget()).getSqmJoins().isEmpty();
    }

    /** The update without its condition. With a join that stays, since it also says which joined row gives the values. */
    private SqmUpdateStatement<?> withoutCondition(StatementCopy copy) {
        SqmUpdateStatement<?> whole = (SqmUpdateStatement<?>) statement;
        SqmUpdateStatement<?> update = (SqmUpdateStatement<?>) copy.empty();
        update.setSetClause(whole.getSetClause().copy(copy));
        update.versioned(whole.isVersioned());
        if (hasJoins()) {
            update.setWhereClause(copy.whereClause());
        }
        return update;
    }

    private static Stream<Predicate> conditionsOfJoins(SqmFrom<?, ?> from) {
        return from.getSqmJoins().stream()
                .flatMap(join ->
                        Stream.concat(Stream.ofNullable(HibernateVersions.conditionOf(join)), conditionsOfJoins(join)));
    }

    private static Path<Object> idOf(Root<?> root) {
        return root.get(EntityIdentifierMapping.ID_ROLE_NAME);
    }

    private EntityManager manager() {
        return (EntityManager) session();
    }

    private CriteriaBuilder builder() {
        return manager().getCriteriaBuilder();
    }
}
