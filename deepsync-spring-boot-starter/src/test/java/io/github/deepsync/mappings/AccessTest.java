package io.github.deepsync.mappings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.support.App;
import io.github.deepsync.support.Enhancing;
import io.github.deepsync.support.Server;
import java.util.function.Consumer;
import org.hibernate.engine.spi.SelfDirtinessTracker;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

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
        ClassLoader loader = new Enhancing(Accessors.class);
        assertThat(SelfDirtinessTracker.class).isAssignableFrom(loader.loadClass(Accessors.Book.class.getName()));
        try (App app = App.start(server, loader.loadClass(Accessors.class.getName()))) {
            ((Consumer<App>) loader.loadClass(Accessors.Script.class.getName())
                            .getConstructor()
                            .newInstance())
                    .accept(app);
        }
    }
}
