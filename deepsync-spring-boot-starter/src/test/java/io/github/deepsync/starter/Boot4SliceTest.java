package io.github.deepsync.starter;

import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;

@DataJpaTest(showSql = false)
class Boot4SliceTest extends SliceContract {}
