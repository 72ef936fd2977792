package io.github.deepsync.mappings;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Enhancing;
import io.github.deepsync.support.Server;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.util.ReflectionUtils;

/** With bytecode enhancement a setter need not load what it overwrites. */
class EnhancedEntitiesTest {

    static Stream<Arguments> cases() {
        return Stream.of(Server.H2, Server.POSTGRESQL, Server.MARIADB, Server.MYSQL)
                .flatMap(server -> Arrays.stream(Warehouse.class.getDeclaredMethods())
                        .filter(method -> Modifier.isPublic(method.getModifiers())
                                && !method.getName().equals("fill"))
                        .map(method -> Arguments.of(method.getName(), server)));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void holds(String name, Server server) throws ReflectiveOperationException {
        assumeTrue(server.isAvailable());
        Class<?> enhanced = new Enhancing(Warehouse.class).loadClass(Warehouse.class.getName());
        try (App app = App.start(server, enhanced)) {
            Contract warehouse = (Contract) enhanced.getConstructor().newInstance();
            warehouse.connect(app);
            ReflectionUtils.invokeMethod(enhanced.getMethod("fill"), warehouse);
            ReflectionUtils.invokeMethod(enhanced.getMethod(name), warehouse);
        }
    }
}
