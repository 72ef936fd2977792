package io.github.deepsync.support;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContextProvider;

/** Starts one application for each test class and database, and closes them with the class. */
final class Databases implements TestTemplateInvocationContextProvider, AfterAllCallback {

    private final Map<Server, App> apps = new EnumMap<>(Server.class);

    @Override
    public boolean supportsTestTemplate(ExtensionContext context) {
        return context.getRequiredTestMethod().isAnnotationPresent(OnEachDatabase.class);
    }

    @Override
    public Stream<TestTemplateInvocationContext> provideTestTemplateInvocationContexts(ExtensionContext context) {
        return Arrays.stream(context.getRequiredTestMethod()
                        .getAnnotation(OnEachDatabase.class)
                        .value())
                .map(this::on);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        apps.values().forEach(App::close);
        apps.clear();
    }

    private TestTemplateInvocationContext on(Server server) {
        BeforeEachCallback connect = context -> {
            assumeTrue(server.isAvailable(), "no " + server + " server");
            App app = apps.computeIfAbsent(server, unused -> start(server, context.getRequiredTestClass()));
            app.emptyTables();
            ((Contract) context.getRequiredTestInstance()).connect(app);
        };
        return new TestTemplateInvocationContext() {
            @Override
            public String getDisplayName(int invocationIndex) {
                return server.name();
            }

            @Override
            public List<Extension> getAdditionalExtensions() {
                return List.of(connect);
            }
        };
    }

    private static App start(Server server, Class<?> test) {
        Uses uses = test.getAnnotation(Uses.class);
        return uses == null
                ? App.start(server, test)
                : App.start(server, uses.model() == Object.class ? test : uses.model(), uses.properties());
    }
}
