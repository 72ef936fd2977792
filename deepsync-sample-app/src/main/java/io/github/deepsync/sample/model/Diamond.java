package io.github.deepsync.sample.model;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Table;
import java.math.BigDecimal;

@Entity
@Table(name = "diamonds")
public class Diamond extends BaseEntity {

    @Column(nullable = false)
    private BigDecimal price;

    protected Diamond() {}

    public Diamond(String name, BigDecimal price) {
        super(name);
        this.price = price;
    }

    public BigDecimal getPrice() {
        return price;
    }

    public void setPrice(BigDecimal price) {
        this.price = price;
    }
}
