package io.github.deepsync.support;

import java.util.Objects;
import org.hibernate.bytecode.enhance.spi.DefaultEnhancementContext;
import org.hibernate.bytecode.enhance.spi.Enhancer;
import org.hibernate.bytecode.enhance.spi.UnloadedField;
import org.hibernate.bytecode.internal.BytecodeProviderInitiator;
import org.springframework.core.OverridingClassLoader;

/** Does to a class and those nested in it what Hibernate's build plugin would. */
public final class Enhancing extends OverridingClassLoader {

    private final String outer;

    public Enhancing(Class<?> outer) {
        super(outer.getClassLoader());
        this.outer = outer.getName();
    }

    public static Enhancer enhancerFor(ClassLoader classes) {
        return BytecodeProviderInitiator.buildDefaultBytecodeProvider().getEnhancer(new DefaultEnhancementContext() {
            @Override
            public ClassLoader getLoadingClassLoader() {
                return classes;
            }

            @Override
            @SuppressWarnings({"deprecation", "removal"}) // It is on by default here, unlike in the plugins.
            public boolean doBiDirectionalAssociationManagement(UnloadedField field) {
                return false;
            }
        });
    }

    @Override
    protected boolean isEligibleForOverriding(String name) {
        return name.startsWith(outer);
    }

    @Override
    protected byte[] transformIfNecessary(String name, byte[] bytes) {
        return Objects.requireNonNullElse(enhancerFor(getParent()).enhance(name, bytes), bytes);
    }
}
