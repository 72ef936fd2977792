package io.github.deepsync.internal.spring;

import io.github.deepsync.autoconfigure.DeepSyncProperties;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.internal.settings.SchemaCheckSettings;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.settings.UnseenWrites;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;

/** Checks the properties, and makes the core's settings from them. */
final class SettingsReader {

    private SettingsReader() {}

    static Settings read(DeepSyncProperties properties, FastPaths fastPaths) {
        Level level = level(properties.getLogging().getLevel());
        requirePositive("deepsync.batch-size", properties.getBatchSize());
        requirePositive("deepsync.limits.max-depth", properties.getLimits().getMaxDepth());
        requirePositive("deepsync.limits.max-rows", properties.getLimits().getMaxRows());
        if (properties.getRollups().getRecountUpTo() < 0) {
            throw new InvalidConfigurationPropertyValueException(
                    "deepsync.rollups.recount-up-to",
                    properties.getRollups().getRecountUpTo(),
                    "It must be 0 or more.");
        }
        return new Settings(
                properties.getBatchSize(),
                properties.getLimits().getMaxDepth(),
                properties.getLimits().getMaxRows(),
                properties.getRollups().getRecountUpTo(),
                properties.isGuardDeletedSources(),
                properties.isHideDeletedPartners(),
                UnseenWrites.valueOf(properties.getUnseenWrites().name()),
                new SchemaCheckSettings(
                        SchemaCheckSettings.Mode.valueOf(
                                properties.getSchemaCheck().getMode().name()),
                        List.copyOf(properties.getSchemaCheck().getIgnore())),
                properties.getLogging().isEnabled() ? level : null,
                fastPaths);
    }

    private static @Nullable Level level(String name) {
        return switch (name.strip().toLowerCase(Locale.ROOT)) {
            case "trace" -> Level.TRACE;
            case "debug" -> Level.DEBUG;
            case "info" -> Level.INFO;
            case "warn", "warning" -> Level.WARN;
            case "error" -> Level.ERROR;
            // YAML reads a bare off as false.
            case "off", "false" -> null;
            default ->
                throw new InvalidConfigurationPropertyValueException(
                        "deepsync.logging.level",
                        name,
                        "The valid levels are trace, debug, info, warn (or warning), error and off.");
        };
    }

    private static void requirePositive(String property, long value) {
        if (value < 1) {
            throw new InvalidConfigurationPropertyValueException(property, value, "It must be 1 or more.");
        }
    }
}
