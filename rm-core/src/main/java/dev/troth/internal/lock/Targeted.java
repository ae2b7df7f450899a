package dev.troth.internal.lock;

import dev.troth.internal.io.KeySpan;
import java.util.Arrays;

/** Something that a {@link TargetIndex} keeps under a target. */
abstract class Targeted {
  final Target target;

  /** Tells apart those whose spans begin at the same key. */
  final long serial;

  Targeted(Target target, long serial) {
    this.target = target;
    this.serial = serial;
  }

  /** For one whose target is a span. */
  final KeySpan span() {
    return ((Target.Span) target).span();
  }

  /** Orders those whose targets are spans by where these begin. */
  static int compareSpans(Targeted a, Targeted b) {
    int order = Arrays.compareUnsigned(a.span().from(), b.span().from());
    return order != 0 ? order : Long.compare(a.serial, b.serial);
  }
}
