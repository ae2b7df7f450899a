/** Workspaces that stand for another one, and argument checks. Not for users. */
@NullMarked
package dev.troth.xa.internal;

import org.jspecify.annotations.NullMarked;
