package io.github.deepsync.support;

import io.github.deepsync.Deleted;
import io.github.deepsync.data.SoftDeleteRepository;
import jakarta.persistence.Entity;
import jakarta.validation.constraints.Pattern;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.hibernate.Session;
import org.springframework.data.domain.Page;
import org.springframework.data.jpa.repository.JpaRepository;

/** Classes that a test has compiled from source. */
public class ClassesInMemory extends ClassLoader {
    private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();

    /** Kept, since opening the jars takes longer than a compilation. */
    private static final StandardJavaFileManager FILES = JAVAC.getStandardFileManager(null, null, null);

    protected final Map<String, byte[]> classes;

    public ClassesInMemory(Map<String, byte[]> classes) {
        super(ClassesInMemory.class.getClassLoader());
        this.classes = classes;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        byte[] code = classes.get(name);
        return code == null ? super.findClass(name) : defineClass(name, code, 0, code.length);
    }

    @Override
    public InputStream getResourceAsStream(String path) {
        byte[] code = classes.get(path.replace(".class", "").replace('/', '.'));
        return code == null ? super.getResourceAsStream(path) : new ByteArrayInputStream(code);
    }

    /** Compiles a class named {@code Application}, and returns its byte code and that of its nested classes. */
    public static Map<String, byte[]> compile(String source) {
        Map<String, byte[]> classes = new TreeMap<>();
        JavaFileObject file =
                new SimpleJavaFileObject(URI.create("memory:///Application.java"), JavaFileObject.Kind.SOURCE) {
                    @Override
                    public CharSequence getCharContent(boolean ignoreErrors) {
                        return source;
                    }
                };
        JavaFileManager intoMemory = new ForwardingJavaFileManager<>(FILES) {
            @Override
            public JavaFileObject getJavaFileForOutput(
                    JavaFileManager.Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return new SimpleJavaFileObject(URI.create("memory:///" + name), kind) {
                    @Override
                    public OutputStream openOutputStream() {
                        return new ByteArrayOutputStream() {
                            @Override
                            public void close() {
                                classes.put(name, toByteArray());
                            }
                        };
                    }
                };
            }
        };
        StringWriter errors = new StringWriter();
        if (!JAVAC.getTask(
                        errors,
                        intoMemory,
                        null,
                        List.of("-proc:none", "-nowarn", "-cp", classPath()),
                        null,
                        List.of(file))
                .call()) {
            throw new IllegalStateException(errors + source);
        }
        return classes;
    }

    private static String classPath() {
        return Stream.of(
                        Deleted.class,
                        SoftDeleteRepository.class,
                        Entity.class,
                        Session.class,
                        Page.class,
                        JpaRepository.class,
                        Pattern.class)
                .map(type -> Path.of(URI.create(type.getProtectionDomain()
                                .getCodeSource()
                                .getLocation()
                                .toString()))
                        .toString())
                .collect(Collectors.joining(File.pathSeparator));
    }
}
