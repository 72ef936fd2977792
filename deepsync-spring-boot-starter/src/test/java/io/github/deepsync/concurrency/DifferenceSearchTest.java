package io.github.deepsync.concurrency;

import io.github.deepsync.support.Uses;
import java.util.List;

/** The same search over the scenes with roll-ups, which here follow by difference however small the parent. */
@Uses(model = Scenes.class, properties = "deepsync.rollups.recount-up-to=0")
class DifferenceSearchTest extends SearchTest {
    @Override
    List<Scenes.Scene> scenes() {
        return Scenes.WITH_ROLLUPS;
    }
}
