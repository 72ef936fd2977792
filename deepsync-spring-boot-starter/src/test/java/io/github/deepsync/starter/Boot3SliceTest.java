package io.github.deepsync.starter;

import org.springframework.boot.test.autoconfigure.orm.jpa.DataJpaTest;

@DataJpaTest(showSql = false)
class Boot3SliceTest extends SliceContract {}
