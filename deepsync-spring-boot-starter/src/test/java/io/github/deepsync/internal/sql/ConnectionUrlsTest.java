package io.github.deepsync.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.zaxxer.hikari.HikariDataSource;
import io.github.deepsync.support.Server;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;

class ConnectionUrlsTest {
    private final ConnectionUrls urls = new ConnectionUrls();

    @Test
    void eachDatabaseHasItsOwn() throws SQLException {
        try (HikariDataSource first = poolOfOne("jdbc:h2:mem:first_url");
                HikariDataSource second = poolOfOne("jdbc:h2:mem:second_url")) {
            assertThat(List.of(urlOf(first), urlOf(second), urlOf(first)))
                    .containsExactly(first.getJdbcUrl(), second.getJdbcUrl(), first.getJdbcUrl());
        }
    }

    /** This driver builds a new string for each answer. */
    @Test
    void mariaDbIsAskedOnceThroughAPoolAndAProxy() throws SQLException {
        assumeTrue(Server.MARIADB.isAvailable());
        String name = Server.newName();
        try (HikariDataSource pool = poolOfOne(Server.MARIADB.create(name))) {
            DataSource proxy = new LazyConnectionDataSourceProxy(pool);
            assertThat(urlOf(proxy)).contains(name).isSameAs(urlOf(proxy)).isSameAs(urlOf(pool));
        } finally {
            Server.MARIADB.drop(name);
        }
    }

    private String urlOf(DataSource source) throws SQLException {
        try (Connection connection = source.getConnection()) {
            return urls.of(connection);
        }
    }

    private static HikariDataSource poolOfOne(String url) {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl(url);
        pool.setMaximumPoolSize(1);
        return pool;
    }
}
