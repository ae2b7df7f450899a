package dev.troth.examples.spring;

import dev.troth.Codec;
import dev.troth.Table;
import dev.troth.TableSpec;
import dev.troth.xa.XaSession;
import java.util.Objects;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

/** Counts each request for an item, also if its sale is rolled back. */
@Service
class Demand {
  private final Table<String, Long> requests;

  Demand(XaSession session) {
    requests = session.table(TableSpec.hash("requests", Codec.STRING, Codec.LONG));
  }

  @Transactional(propagation = Propagation.REQUIRES_NEW)
  public void note(String item) {
    requests.add(item, 1);
  }

  public long of(String item) {
    return Objects.requireNonNullElse(requests.get(item), 0L);
  }
}
