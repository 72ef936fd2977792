package io.github.deepsync.laws;

import io.github.deepsync.Deleted;
import io.github.deepsync.support.Enhancing;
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
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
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
import org.hibernate.bytecode.enhance.spi.Enhancer;
import org.springframework.asm.AnnotationVisitor;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.ClassWriter;
import org.springframework.asm.FieldVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.data.domain.Page;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.util.ClassUtils;

/** The classes of a model, held in memory. */
final class CompiledModel extends ClassLoader {

    private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();

    /** Kept, since opening the jars takes longer than a compilation. */
    private static final StandardJavaFileManager FILES = JAVAC.getStandardFileManager(null, null, null);

    private final Map<String, byte[]> classes;

    private CompiledModel(Map<String, byte[]> classes) {
        super(CompiledModel.class.getClassLoader());
        this.classes = classes;
    }

    static CompiledModel of(Model model) {
        CompiledModel plain = new CompiledModel(compile(new ModelSource(model).toCompile()));
        return model.has(Model.Option.ENHANCED) ? plain.enhanced() : plain;
    }

    /** The same classes without DeepSync's annotations. */
    CompiledModel twin() {
        return mapping((name, code) -> {
            ClassWriter writer = new ClassWriter(0);
            new ClassReader(code)
                    .accept(
                            new ClassVisitor(Opcodes.ASM9, writer) {
                                @Override
                                public FieldVisitor visitField(
                                        int access, String field, String type, String signature, Object value) {
                                    return new FieldVisitor(
                                            api, super.visitField(access, field, type, signature, value)) {
                                        @Override
                                        public AnnotationVisitor visitAnnotation(String annotation, boolean visible) {
                                            return annotation.startsWith("Lio/github/deepsync/")
                                                    ? null
                                                    : super.visitAnnotation(annotation, visible);
                                        }
                                    };
                                }
                            },
                            0);
            return writer.toByteArray();
        });
    }

    Class<?> outer() {
        return ClassUtils.resolveClassName(ModelSource.OUTER, this);
    }

    Class<?> type(String name) {
        return ClassUtils.resolveClassName(ModelSource.OUTER + "$" + name, this);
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

    /** As Hibernate's build plugins do it. */
    private CompiledModel enhanced() {
        Enhancer enhancer = Enhancing.enhancerFor(this);
        classes.forEach(enhancer::discoverTypes);
        return mapping((name, code) -> Objects.requireNonNullElse(enhancer.enhance(name, code), code));
    }

    private CompiledModel mapping(BiFunction<String, byte[], byte[]> change) {
        Map<String, byte[]> changed = new TreeMap<>(classes);
        changed.replaceAll(change);
        return new CompiledModel(changed);
    }

    private static Map<String, byte[]> compile(String source) {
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
        return Stream.of(Deleted.class, Entity.class, Session.class, Page.class, JpaRepository.class, Pattern.class)
                .map(type -> Path.of(URI.create(type.getProtectionDomain()
                                .getCodeSource()
                                .getLocation()
                                .toString()))
                        .toString())
                .collect(Collectors.joining(File.pathSeparator));
    }
}
