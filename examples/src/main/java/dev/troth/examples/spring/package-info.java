/** A Spring Boot application whose {@code @Transactional} methods span a store and a database. */
@NullMarked
package dev.troth.examples.spring;

import org.jspecify.annotations.NullMarked;
