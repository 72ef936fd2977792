package io.github.deepsync.support;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.awaitility.Awaitility;
import org.springframework.util.FileSystemUtils;

/** The MySQL server that comes in a Maven artifact, for x86-64 Linux and macOS. It ends with the JVM. */
final class EmbeddedMySql {
    private EmbeddedMySql() {}

    static Optional<String> start() {
        String archive = "/mysql-" + System.getProperty("os.name").replace(' ', '_') + "-"
                + System.getProperty("os.arch") + ".tar.gz";
        try (InputStream packed = EmbeddedMySql.class.getResourceAsStream(archive)) {
            if (packed == null) {
                return Optional.empty();
            }
            Path home = Files.createTempDirectory("mysql");
            Files.copy(packed, home.resolve("server.tar.gz"));
            if (run(home, List.of("tar", "xzf", "server.tar.gz")).waitFor() != 0
                    || server(home, "--initialize-insecure").waitFor() != 0) {
                return Optional.empty();
            }
            int port = freePort();
            Process server = server(
                    home,
                    "--bind-address=127.0.0.1",
                    "--port=" + port,
                    "--socket=socket",
                    "--mysqlx=OFF",
                    "--skip-ssl",
                    "--skip-log-bin",
                    "--innodb-flush-log-at-trx-commit=0");
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                server.destroyForcibly().onExit().join();
                FileSystemUtils.deleteRecursively(home.toFile());
            }));
            String url = "jdbc:mysql://127.0.0.1:" + port + "/?user=root";
            Awaitility.await()
                    .atMost(Duration.ofMinutes(1))
                    .ignoreExceptions()
                    .untilAsserted(() -> DriverManager.getConnection(url).close());
            return Optional.of(url);
        } catch (IOException | InterruptedException failure) {
            throw new IllegalStateException("could not start MySQL", failure);
        }
    }

    private static Process server(Path home, String... options) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                home.resolve("bin/mysqld").toString(),
                "--no-defaults",
                "--user=" + System.getProperty("user.name"),
                "--datadir=" + home.resolve("data")));
        command.addAll(List.of(options));
        return run(home, command);
    }

    private static Process run(Path home, List<String> command) throws IOException {
        return new ProcessBuilder(command)
                .directory(home.toFile())
                .redirectErrorStream(true)
                .redirectOutput(home.resolve("log").toFile())
                .start();
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
