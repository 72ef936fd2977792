package io.github.deepsync.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.deepsync.Deleted;
import io.github.deepsync.internal.runtime.CascadeObserver;
import io.github.deepsync.internal.runtime.Installation;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.internal.settings.SchemaCheckSettings;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.settings.UnseenWrites;
import io.github.deepsync.support.SilentLog;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.hibernate.annotations.TenantId;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Starts DeepSync on a copy of Hibernate in which something has another name, as it might in a later release. */
@ExtendWith(SilentLog.class)
public class OtherHibernateTest {
    @Entity(name = "Note")
    public static class Note {
        @Id
        int id;

        @TenantId
        String tenant;

        @Deleted
        boolean deleted;
    }

    /** It runs in the class loader of that copy. The proofs must also hold where only strict JPQL is allowed. */
    public static class Start implements Runnable {
        @Override
        public void run() {
            Settings settings = new Settings(
                    100,
                    100,
                    100,
                    100,
                    false,
                    false,
                    UnseenWrites.WARN,
                    SchemaCheckSettings.DEFAULT,
                    null,
                    FastPaths.DEFAULT);
            Configuration hibernate = new Configuration()
                    .addAnnotatedClass(Note.class)
                    .setProperty("hibernate.connection.url", "jdbc:h2:mem:")
                    .setProperty("hibernate.jpa.compliance.query", "true")
                    .setProperty("jakarta.persistence.validation.mode", "none")
                    .setProperty("hibernate.cache.use_second_level_cache", "false");
            hibernate
                    .getProperties()
                    .put(Installation.SETTING, new Installation(settings, List::of, () -> CascadeObserver.NONE, null));
            hibernate.buildSessionFactory().close();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "applyWhereRestrictions, hiding the rows that @Deleted marks",
        "_tenantId, keeping a cascade within its tenant",
        "generateNonSelectKey, noticing bulk statements",
        "MutationExecutorService, batching the updates of synced entities"
    })
    void startUpFailsAndNamesTheFeatureAndTheTestedVersions(String renamed, String feature) {
        assertThat(catchThrowable(() -> startWithout(renamed)))
                .hasStackTraceContaining("its hook for " + feature)
                .hasStackTraceContaining("6.6, 7.2 or 7.4");
    }

    @Test
    void aNameThatNoHookRestsOnMakesNoDifference() {
        assertThat(catchThrowable(() -> startWithout("registerKeyword"))).isNull();
    }

    private static void startWithout(String name) throws ReflectiveOperationException {
        ClassLoader loader = new Renaming(name);
        ClassLoader usual = Thread.currentThread().getContextClassLoader();
        Thread.currentThread().setContextClassLoader(loader);
        try {
            ((Runnable) loader.loadClass(Start.class.getName()).getConstructor().newInstance()).run();
        } finally {
            Thread.currentThread().setContextClassLoader(usual);
        }
    }

    /** Loads Hibernate and DeepSync anew. The new name is as long as the old, so that the class files stay valid. */
    private static final class Renaming extends ClassLoader {
        private final String former;
        private final String renamed;

        Renaming(String former) {
            super(OtherHibernateTest.class.getClassLoader());
            this.former = former;
            this.renamed = former.substring(0, former.length() - 1) + "X";
        }

        @Override
        protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            boolean hibernate = name.startsWith("org.hibernate.");
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null || !(hibernate || name.startsWith("io.github.deepsync."))) {
                return loaded != null ? loaded : super.loadClass(name, resolve);
            }
            try (InputStream file =
                    getResourceAsStream(name.replace(renamed, former).replace('.', '/') + ".class")) {
                if (file == null) {
                    throw new ClassNotFoundException(name);
                }
                String code = new String(file.readAllBytes(), StandardCharsets.ISO_8859_1);
                byte[] bytes = (hibernate ? code.replace(former, renamed) : code).getBytes(StandardCharsets.ISO_8859_1);
                return defineClass(name, bytes, 0, bytes.length);
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }
}
