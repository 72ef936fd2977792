package io.github.deepsync.mappings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.support.App;
import io.github.deepsync.support.Server;
import java.util.Objects;
import java.util.function.Consumer;
import org.hibernate.bytecode.enhance.spi.DefaultEnhancementContext;
import org.hibernate.bytecode.enhance.spi.UnloadedField;
import org.hibernate.bytecode.internal.BytecodeProviderInitiator;
import org.hibernate.engine.spi.SelfDirtinessTracker;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.core.OverridingClassLoader;

class AccessTest {

    @ParameterizedTest
    @EnumSource
    void gettersEmbeddablesAndProxies(Server server) {
        assumeTrue(server.isAvailable());
        try (App app = App.start(server, Accessors.class)) {
            new Accessors.Script().accept(app);
        }
    }

    @ParameterizedTest
    @EnumSource
    @SuppressWarnings("unchecked")
    void theSameWithBytecodeEnhancement(Server server) throws ReflectiveOperationException {
        assumeTrue(server.isAvailable());
        ClassLoader loader = new Enhancing();
        assertThat(SelfDirtinessTracker.class).isAssignableFrom(loader.loadClass(Accessors.Book.class.getName()));
        try (App app = App.start(server, loader.loadClass(Accessors.class.getName()))) {
            ((Consumer<App>) loader.loadClass(Accessors.Script.class.getName())
                            .getConstructor()
                            .newInstance())
                    .accept(app);
        }
    }

    /** Does to the model what Hibernate's build plugin would. */
    private static final class Enhancing extends OverridingClassLoader {

        Enhancing() {
            super(AccessTest.class.getClassLoader());
        }

        @Override
        protected boolean isEligibleForOverriding(String name) {
            return name.startsWith(Accessors.class.getName());
        }

        @Override
        protected byte[] transformIfNecessary(String name, byte[] bytes) {
            DefaultEnhancementContext context = new DefaultEnhancementContext() {
                @Override
                public boolean doBiDirectionalAssociationManagement(UnloadedField field) {
                    return false;
                }
            };
            return Objects.requireNonNullElse(
                    BytecodeProviderInitiator.buildDefaultBytecodeProvider()
                            .getEnhancer(context)
                            .enhance(name, bytes),
                    bytes);
        }
    }
}
