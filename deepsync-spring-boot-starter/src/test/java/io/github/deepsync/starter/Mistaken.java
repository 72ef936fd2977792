package io.github.deepsync.starter;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.Computed;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.Touch;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.sql.Clob;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SQLUpdate;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.annotations.Subselect;

/** One model with every mistake in it, since one failure must list them all. */
class Mistaken {

    @Entity(name = "Parent")
    static class Parent extends Deletable {
        @Syncable
        boolean active;

        @Syncable
        long size;

        @Syncable
        String slug;

        @Syncable
        int total;

        @SyncTo
        String notAnAssociation;

        @SyncTo(properties = "colour")
        @OneToMany
        @JoinColumn
        List<Plain> misnamed;

        @SyncTo(onDelete = DeleteRule.ALWAYS)
        @OneToMany(mappedBy = "parent")
        List<Child> children;

        @SyncTo
        @ManyToOne
        Bare useless;

        @SyncTo(onDelete = DeleteRule.CASCADE)
        @ManyToOne
        Bare destroyed;

        @SyncTo
        @ManyToOne
        Opaque opaque;

        @SyncTo(properties = {"*", "active"})
        @ManyToOne
        Plain starred;

        @SyncTo
        @ManyToOne
        Frozen frozen;

        @SyncTo
        @ManyToOne
        Custom custom;

        @SyncTo
        @ManyToOne
        Report report;

        @SyncTo
        @ManyToOne
        Binary binary;

        @SyncTo
        @OneToMany
        @JoinColumn
        @SQLRestriction("rank > 3")
        List<Plain> restricted;

        @Touch
        @ManyToOne
        Bare untouchable;

        @Syncable
        @ManyToOne
        Bare notBasic;
    }

    @Entity(name = "Child")
    static class Child extends Deletable {
        @Syncable
        @Column(updatable = false)
        boolean active;

        @Syncable
        int size;

        @Syncable
        @NaturalId
        String slug;

        @Syncable
        @Rollup(function = Aggregate.COUNT, of = "bares")
        int total;

        @Syncable(rule = Agreement.ALL)
        String name;

        @Syncable(name = "name")
        String alias;

        @Syncable
        @Version
        int version;

        @Syncable
        @Formula("1")
        int computed;

        @Syncable
        Clob essay;

        @SyncFrom(onDelete = DeleteRule.PURGE)
        @ManyToOne
        Parent parent;

        @ManyToMany
        Set<Bare> bares;
    }

    @Entity(name = "Plain")
    static class Plain extends Identified {
        @Syncable
        boolean active;

        int rank;
    }

    @Entity(name = "Bare")
    static class Bare extends Identified {
        BigDecimal price;

        String text;

        @ManyToOne
        Plain plain;
    }

    @Entity(name = "Opaque")
    @SQLDelete(sql = "update opaque set id = id where id = ?")
    static class Opaque extends Identified {}

    @Entity(name = "Frozen")
    @Immutable
    static class Frozen extends Deletable {}

    @Entity(name = "Custom")
    @SQLUpdate(sql = "call custom(?, ?, ?)")
    static class Custom extends Deletable {}

    @Entity(name = "Report")
    @Subselect("select 1 as id")
    static class Report extends Identified {}

    @Entity(name = "Binary")
    static class Binary {
        @Id
        byte[] id;
    }

    @Entity(name = "Markers")
    @SecondaryTable(name = "extra")
    static class Markers extends Identified {
        @SoftDeleteMarker
        String state;

        @DeletedByCascade
        int cause;

        @Syncable
        @Column(table = "extra")
        boolean far;
    }

    @Entity(name = "Twice")
    static class Twice extends Identified {
        @SoftDeleteMarker
        @Column(nullable = false)
        Instant first;

        @SoftDeleteMarker
        boolean second;
    }

    @Entity(name = "Unmarked")
    static class Unmarked extends Identified {
        @DeletedByCascade
        boolean flag;
    }

    @Entity(name = "Both")
    @SoftDelete
    static class Both extends Identified {
        @SoftDeleteMarker
        boolean gone;
    }

    @Entity(name = "Totals")
    static class Totals extends Identified {
        @ManyToMany
        Set<Bare> bares;

        @ManyToMany
        Set<Echo> echoes;

        @ManyToMany
        Set<Totals> subtotals;

        @Rollup(function = Aggregate.COUNT, of = "subtotals.bares")
        long farCount;

        @Rollup(function = Aggregate.SUM, of = "subtotals.bares.price")
        BigDecimal farSum;

        @Rollup(function = Aggregate.SUM, of = "nothing.price")
        BigDecimal noAssociation;

        @Rollup(function = Aggregate.SUM, of = "bares.cost")
        BigDecimal noAttribute;

        @Rollup(function = Aggregate.SUM, of = "bares")
        BigDecimal noOperand;

        @Rollup(function = Aggregate.SUM, of = "bares.text")
        BigDecimal noNumber;

        @Rollup(function = Aggregate.SUM, of = "bares.price")
        long truncated;

        @Rollup(function = Aggregate.SUM, of = "bares", expression = "id * colour")
        long badExpression;

        @Rollup(function = Aggregate.SUM, of = "bares", expression = "id * 0.5")
        long cutExpression;

        @Rollup(function = Aggregate.SUM, of = "bares.id", expression = "id")
        long twice;

        @Rollup(function = Aggregate.SUM, of = "bares.id", distinct = true)
        long distinctSum;

        @Rollup(function = Aggregate.COUNT, of = "bares", distinct = true)
        long distinctRows;

        @Syncable(enforced = true)
        boolean unanimous;

        @Syncable(rule = Agreement.ALL, and = "twice")
        boolean joined;

        @Rollup(function = Aggregate.MAX, of = "bares.id")
        int primitive;

        @Rollup(function = Aggregate.COUNT, of = "bares", where = "colour = 1")
        int badWhere;

        @Rollup(function = Aggregate.COUNT, of = "bares", where = "plain.rank = 1")
        int farWhere;

        @Rollup(function = Aggregate.COUNT, of = "bares", where = "year(current_date) > id")
        int clockWhere;

        @Rollup(function = Aggregate.LAST, of = "bares.text")
        String unordered;

        @Rollup(function = Aggregate.MAX, of = "bares.text", orderBy = "id")
        String ordered;

        @Rollup(function = Aggregate.LAST, of = "bares.text", orderBy = "colour")
        String badOrder;

        @Rollup(function = Aggregate.FIRST, of = "bares.text", orderBy = "id")
        Instant otherType;

        @Rollup(function = Aggregate.FIRST, of = "bares.plain.rank", orderBy = "id")
        Integer farPick;

        @Rollup(function = Aggregate.COUNT, of = "bares", plus = "selfish")
        int selfish;

        @Rollup(function = Aggregate.SUM, of = "echoes.sum")
        long sum;
    }

    @Entity(name = "Sums")
    static class Sums extends Identified {
        @ManyToOne
        Bare bare;

        @ManyToMany
        Set<Plain> plains;

        @Computed("colour + 1")
        int unknown;

        @Computed("bare.plain.rank")
        Integer far;

        @Computed("size(plains)")
        int counted;

        @Computed("year(current_date)")
        int year;

        @Computed("bare.price * 2")
        int cut;

        @Computed("bare.text")
        Instant mistyped;

        @Computed("egg + 1")
        int hen;

        @Rollup(function = Aggregate.COUNT, of = "plains", plus = "hen")
        int egg;

        @Computed("selfish + 1")
        int selfish;

        @Computed("id")
        @Rollup(function = Aggregate.COUNT, of = "plains")
        int doubly;
    }

    @Entity(name = "Echo")
    static class Echo extends Identified {
        @ManyToMany(mappedBy = "echoes")
        Set<Totals> totals;

        @Rollup(function = Aggregate.SUM, of = "totals.sum")
        long sum;
    }
}
