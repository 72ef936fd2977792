package io.github.deepsync.mappings;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SyncTo;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToMany;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.annotations.SoftDeleteType;
import org.junit.jupiter.api.BeforeEach;

/** Hibernate 7's third strategy. */
class TimestampSoftDeleteTest extends Contract {

    @Entity(name = "Course")
    @SoftDelete(strategy = SoftDeleteType.TIMESTAMP, columnName = "ended")
    static class Course extends Identified {
        @SyncTo
        @ManyToMany
        @SoftDelete
        Set<Lesson> lessons = new HashSet<>();
    }

    @Entity(name = "Lesson")
    @SoftDelete(strategy = SoftDeleteType.TIMESTAMP, columnName = "ended")
    static class Lesson extends Identified {
        @DeletedByCascade
        boolean byCascade;
    }

    @BeforeEach
    void fill() {
        Lesson first = with(new Lesson(), 1);
        Lesson second = with(new Lesson(), 2);
        save(first, second, with(new Course(), 1, course -> course.lessons.addAll(List.of(first, second))));
        edit(Course.class, 1, course -> course.lessons.removeIf(lesson -> lesson.id == 2));
    }

    @OnEachDatabase
    void removePassesItsTimeOnOverTheLinksThatAreNotSoftDeleted() {
        remove(Course.class, 1);

        assertThat(ids("lesson where by_cascade and ended = (select ended from course)"))
                .containsExactly(1);
    }

    @OnEachDatabase
    void theBeanDeletesAndRestores() {
        assertThat(deepSync.delete(Course.class, 1).count(Lesson.class)).isEqualTo(1);
        assertThat(em.find(Lesson.class, 1)).isNull();

        deepSync.restore(Course.class, 1);

        tx(() -> assertThat(find(Course.class, 1).lessons)
                .extracting(lesson -> lesson.id)
                .containsExactly(1));
    }
}
