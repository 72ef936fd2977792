package io.github.deepsync.sample.playground;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hibernate.cfg.JdbcSettings;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Component;

/** Collects the SQL that Hibernate and DeepSync run on a thread. */
@Component
@Profile("web")
class StatementLog implements HibernatePropertiesCustomizer {

    private static final ThreadLocal<List<String>> STATEMENTS = new ThreadLocal<>();

    @Override
    public void customize(Map<String, Object> properties) {
        StatementInspector inspector = sql -> {
            Optional.ofNullable(STATEMENTS.get())
                    .filter(statements -> !sql.contains("deepsync_never_run"))
                    .ifPresent(statements -> statements.add(sql));
            return sql;
        };
        properties.put(JdbcSettings.STATEMENT_INSPECTOR, inspector);
    }

    List<String> of(Runnable work) {
        List<String> statements = new ArrayList<>();
        STATEMENTS.set(statements);
        try {
            work.run();
        } finally {
            STATEMENTS.remove();
        }
        return statements;
    }
}
