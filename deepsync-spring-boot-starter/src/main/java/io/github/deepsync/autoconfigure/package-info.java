/** The Spring Boot auto-configuration of DeepSync, and its {@code deepsync.*} properties. */
@NullMarked
package io.github.deepsync.autoconfigure;

import org.jspecify.annotations.NullMarked;
