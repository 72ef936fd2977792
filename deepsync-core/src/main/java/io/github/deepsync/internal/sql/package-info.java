/**
 * The statements: native SQL over the session's own connection. HQL would not do, since it cannot see the rows that
 * {@code @SoftDelete} and {@code @SQLRestriction} hide.
 */
@NullMarked
package io.github.deepsync.internal.sql;

import org.jspecify.annotations.NullMarked;
