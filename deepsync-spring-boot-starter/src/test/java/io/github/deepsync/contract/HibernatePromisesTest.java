package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.Touch;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Convert;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.PrePersist;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.DynamicUpdate;
import org.hibernate.annotations.OptimisticLockType;
import org.hibernate.annotations.OptimisticLocking;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.PreDeleteEventListener;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.dao.OptimisticLockingFailureException;

/** What Hibernate promises without DeepSync holds with it. */
class HibernatePromisesTest extends Contract {
    private static final ThreadLocal<Runnable> ON_PERSIST = ThreadLocal.withInitial(() -> () -> {});

    @Entity(name = "Folder")
    @OptimisticLocking(type = OptimisticLockType.ALL)
    @DynamicUpdate
    static class Folder extends Identified {
        String name = "old";

        @Syncable
        boolean shared;

        @SyncTo(onDelete = DeleteRule.CASCADE)
        @OneToMany
        @JoinColumn
        List<Paper> papers = new ArrayList<>();
    }

    @Entity(name = "Paper")
    static class Paper extends Identified {
        @Syncable
        boolean shared;
    }

    /** It has no equals, so Hibernate finds it dirty at every flush. */
    static class Prefs {
        String theme = "dark";
    }

    public static class PrefsConverter implements AttributeConverter<Prefs, String> {
        @Override
        public String convertToDatabaseColumn(Prefs prefs) {
            return prefs == null ? null : prefs.theme;
        }

        @Override
        public Prefs convertToEntityAttribute(String theme) {
            Prefs prefs = new Prefs();
            prefs.theme = theme;
            return prefs;
        }
    }

    @Entity(name = "Panel")
    static class Panel extends Identified {
        @Version
        int version;

        int updates;

        @OneToMany(mappedBy = "panel", cascade = CascadeType.ALL)
        List<Knob> knobs = new ArrayList<>();

        @Rollup(function = Aggregate.COUNT, of = "knobs")
        int size;

        @PreUpdate
        void count() {
            updates++;
        }
    }

    @Entity(name = "Widget")
    static class Widget extends Identified {
        @Version
        int version;

        @Touch
        @ManyToOne
        Panel panel;

        @Convert(converter = PrefsConverter.class)
        Prefs prefs = new Prefs();
    }

    @Entity(name = "Knob")
    static class Knob {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Integer id;

        @ManyToOne
        Panel panel;

        @PrePersist
        void lookSomethingUp() {
            ON_PERSIST.get().run();
        }
    }

    @Entity(name = "Member")
    static class Member extends Identified {
        @OneToOne(mappedBy = "member", cascade = CascadeType.ALL, orphanRemoval = true)
        Tariff tariff;
    }

    @Entity(name = "Tariff")
    static class Tariff extends Identified {
        @OneToOne
        Member member;

        @Syncable
        String tier;
    }

    @Entity(name = "Perk")
    static class Perk extends Identified {
        @Version
        int version;

        String name;

        @Syncable(rule = Agreement.MIRROR)
        String tier;

        @SyncFrom(onDelete = DeleteRule.CASCADE)
        @ManyToOne
        Tariff tariff;
    }

    @BeforeEach
    void fill() {
        Paper paper = with(new Paper(), 1);
        save(paper, with(new Folder(), 1, folder -> folder.papers.add(paper)), with(new Panel(), 1));
        ON_PERSIST.remove();
    }

    @OnEachDatabase
    void theVetoOfAListenerThatCameLateKeepsTheRowAndItsTargets() {
        PreDeleteEventListener veto =
                event -> event.getEntity() instanceof Folder folder && folder.name.equals("locked");
        app.bean(EntityManagerFactory.class)
                .unwrap(SessionFactoryImplementor.class)
                .getEventEngine()
                .getListenerRegistry()
                .appendListeners(org.hibernate.event.spi.EventType.PRE_DELETE, veto);
        jdbc.update("update folder set name = 'locked'");

        remove(Folder.class, 1);

        assertThat(Stream.of("folder", "paper").map(this::count)).containsOnly(1);
    }

    @OnEachDatabase
    void aDeleteThatWaitsForItsCascadeStillChecksAnOptimisticLockWithoutVersion() {
        assertThatThrownBy(() -> edit(Folder.class, 1, folder -> {
                    meanwhile(() -> find(Folder.class, 1).name = "theirs");
                    em.remove(folder);
                }))
                .isInstanceOf(OptimisticLockingFailureException.class);

        assertThat(count("paper")).isOne();
    }

    @OnEachDatabase
    void aQueryFlushesForACascadeThatReachesItsTablesAndForNothingElse() {
        edit(Folder.class, 1, folder -> {
            folder.name = "discarded";
            rows("Paper");
            folder.shared = true;
            rows("Panel");
            em.detach(folder);
        });
        assertThat(ids("folder where name = 'old' and not shared")).containsExactly(1);

        edit(Folder.class, 1, folder -> {
            folder.shared = true;
            assertThat(rows("Paper where shared")).isOne();
        });
    }

    @OnEachDatabase
    void anEntityThatIsAlwaysDirtyIsWrittenOnceForEachFlush() {
        save(with(new Widget(), 1, widget -> widget.panel = find(Panel.class, 1)));
        int saved = column(Integer.class, "version", "widget").get(0);

        edit(Widget.class, 1, widget -> widget.prefs.theme = "light");

        assertThat(ids("widget where prefs = 'light' and version = " + (saved + 1)))
                .containsExactly(1);
        assertThat(ids("panel where version = 2 and updates = 2")).containsExactly(1);
    }

    @OnEachDatabase
    void aCallbackMayQueryWhileAMergeCascadesToNewChildren() {
        ON_PERSIST.set(() -> rows("Panel"));
        Panel form = with(new Panel(), 1);
        Stream.generate(Knob::new).limit(2).forEach(knob -> {
            knob.panel = form;
            form.knobs.add(knob);
        });

        tx(() -> em.merge(form));

        assertThat(ids("panel where size = 2")).containsExactly(1);
    }

    @OnEachDatabase
    void aRowThatIsInsertedBesideAReplacedOrphanShowsItsSyncedValue() {
        Tariff old = with(new Tariff(), 1, tariff -> tariff.member = with(new Member(), 1));
        save(old.member, old, with(new Perk(), 1, perk -> perk.tariff = old));

        edit(Member.class, 1, member -> {
            member.tariff = with(new Tariff(), 2, tariff -> {
                tariff.tier = "gold";
                tariff.member = member;
            });
            Perk fresh = with(new Perk(), 2, perk -> perk.tariff = member.tariff);
            Stream.of(member.tariff, fresh).forEach(em::persist);
            em.flush();
            fresh.name = "Edited";
        });

        assertThat(column(String.class, "tier", "perk")).containsExactly("gold");
    }

    private long rows(String from) {
        return em.createQuery("select count(*) from " + from, Long.class).getSingleResult();
    }
}
