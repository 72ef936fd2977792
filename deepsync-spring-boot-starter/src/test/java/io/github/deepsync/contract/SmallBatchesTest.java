package io.github.deepsync.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.contract.Blog.Author;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

@Uses(model = Blog.class, properties = "deepsync.batch-size=1")
class SmallBatchesTest extends Contract {

    @BeforeEach
    void fill() {
        save(Blog.rows());
    }

    @OnEachDatabase
    void sourcesThatAgreeReachEveryBatch() {
        tx(() -> Stream.of(1, 2).forEach(id -> find(Author.class, id).active = false));

        assertThat(ids("post where not active")).containsExactly(11, 12, 21, 22);
        assertThat(ids("remark where not active")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void sourcesThatDifferEachReachTheirOwnTargets() {
        edit(Author.class, 1, author -> author.active = false);

        tx(() -> Stream.of(1, 2).forEach(id -> find(Author.class, id).active = id == 1));

        assertThat(ids("post where not active")).containsExactly(21, 22);
        assertThat(ids("remark where not active")).containsExactly(2);
    }
}
