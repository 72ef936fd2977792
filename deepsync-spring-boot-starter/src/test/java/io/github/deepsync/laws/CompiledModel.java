package io.github.deepsync.laws;

import io.github.deepsync.support.ClassesInMemory;
import io.github.deepsync.support.Enhancing;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.hibernate.bytecode.enhance.spi.Enhancer;
import org.springframework.asm.AnnotationVisitor;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.ClassWriter;
import org.springframework.asm.FieldVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.util.ClassUtils;

/** The classes of a model, held in memory. */
final class CompiledModel extends ClassesInMemory {

    private CompiledModel(Map<String, byte[]> classes) {
        super(classes);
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
}
