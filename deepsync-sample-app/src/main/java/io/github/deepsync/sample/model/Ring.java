package io.github.deepsync.sample.model;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Index;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Costs its own price and those of its diamonds. */
@Entity
@Table(name = "rings")
public class Ring extends BaseEntity {

    @Column(nullable = false)
    private BigDecimal basePrice;

    @Rollup(function = Aggregate.SUM, of = "diamonds.price", plus = "basePrice")
    private BigDecimal totalPrice = BigDecimal.ZERO;

    @ManyToMany
    @JoinTable(indexes = {@Index(columnList = "ring_id"), @Index(columnList = "diamonds_id")})
    private Set<Diamond> diamonds = new HashSet<>();

    protected Ring() {}

    public Ring(String name, BigDecimal basePrice, Diamond... diamonds) {
        super(name);
        this.basePrice = basePrice;
        this.diamonds.addAll(List.of(diamonds));
    }

    public BigDecimal getBasePrice() {
        return basePrice;
    }

    public BigDecimal getTotalPrice() {
        return totalPrice;
    }

    public Set<Diamond> getDiamonds() {
        return diamonds;
    }
}
