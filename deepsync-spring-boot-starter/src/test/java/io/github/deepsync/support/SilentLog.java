package io.github.deepsync.support;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.slf4j.LoggerFactory;

/** Turns the log off during a test whose applications are not Spring Boot's, so that nothing else sets it up. */
public final class SilentLog implements BeforeEachCallback, AfterEachCallback {
    private final Logger log = (Logger) LoggerFactory.getLogger("ROOT");
    private Level level;

    @Override
    public void beforeEach(ExtensionContext context) {
        level = log.getLevel();
        log.setLevel(Level.OFF);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        log.setLevel(level);
    }
}
