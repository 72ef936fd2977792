package io.github.deepsync.internal.spring;

import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncListener;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.GenericApplicationListenerAdapter;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotationAwareOrderComparator;

/**
 * Finds who listens: the {@link SyncListener} beans, and then Spring's own listeners for a {@link SyncEvent}. With nobody
 * listening a cascade need not know which rows it changes, so events are published only if someone asks for them by type.
 */
final class Listeners implements SmartInitializingSingleton {

    /** The answer, and the number of Spring listeners that it holds for. */
    private record Found(List<SyncListener> listeners, int springListeners) {}

    private final ConfigurableApplicationContext context;
    private volatile boolean started;
    private volatile @Nullable Found found;

    Listeners(ConfigurableApplicationContext context) {
        this.context = context;
    }

    @Override
    public void afterSingletonsInstantiated() {
        started = true;
    }

    List<SyncListener> current() {
        int springListeners = 0;
        for (ApplicationContext level = context;
                level instanceof AbstractApplicationContext known;
                level = level.getParent()) {
            springListeners += known.getApplicationListeners().size();
        }
        Found last = found;
        if (last != null && last.springListeners() == springListeners) {
            return last.listeners();
        }
        List<SyncListener> listeners = new ArrayList<>(beans());
        if (springListens()) {
            listeners.add(event -> CommitPhase.catchingUp(() -> context.publishEvent(event)));
        }
        if (started) {
            found = new Found(listeners, springListeners);
        }
        return listeners;
    }

    /** A listener that writes while it is being created cannot hear of that. */
    private List<SyncListener> beans() {
        ConfigurableListableBeanFactory beans = context.getBeanFactory();
        List<String> names = List.of(beans.getBeanNamesForType(SyncListener.class));
        if (names.stream().noneMatch(beans::isCurrentlyInCreation)) {
            return beans.getBeanProvider(SyncListener.class).orderedStream().toList();
        }
        return names.stream()
                .filter(name -> !beans.isCurrentlyInCreation(name))
                .map(name -> beans.getBean(name, SyncListener.class))
                .sorted(AnnotationAwareOrderComparator.INSTANCE)
                .toList();
    }

    private boolean springListens() {
        for (ApplicationContext level = context;
                level instanceof AbstractApplicationContext known;
                level = level.getParent()) {
            for (ApplicationListener<?> listener : List.copyOf(known.getApplicationListeners())) {
                if ((takes(listener, SyncEvent.RowsChanged.class) || takes(listener, SyncEvent.LinksChanged.class))
                        && !takes(listener, Found.class)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean takes(ApplicationListener<?> listener, Class<?> payload) {
        return new GenericApplicationListenerAdapter(listener)
                .supportsEventType(ResolvableType.forClassWithGenerics(PayloadApplicationEvent.class, payload));
    }
}
