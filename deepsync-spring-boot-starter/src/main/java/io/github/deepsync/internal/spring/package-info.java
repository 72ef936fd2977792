/** Connects the core to Spring: its beans, transactions, events, exceptions and observability. */
@NullMarked
package io.github.deepsync.internal.spring;

import org.jspecify.annotations.NullMarked;
