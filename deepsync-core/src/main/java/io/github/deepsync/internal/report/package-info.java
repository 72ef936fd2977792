/** What a cascade tells of itself: the log, the reports and the events. */
@NullMarked
package io.github.deepsync.internal.report;

import org.jspecify.annotations.NullMarked;
