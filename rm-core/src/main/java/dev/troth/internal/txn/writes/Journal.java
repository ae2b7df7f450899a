package dev.troth.internal.txn.writes;

import dev.troth.StoreDamagedException;
import dev.troth.internal.io.ByteReader;
import dev.troth.internal.io.ByteWriter;
import dev.troth.internal.io.Bytes;
import dev.troth.internal.table.Content;
import dev.troth.internal.table.LargeValue;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Spilled steps, one after another. A step's address is where its record ends, with its length. */
final class Journal {
  private static final int MOST_RECENT_WRITES = 64;

  private final ScratchFile file;
  private ScratchFile.Slice all;

  /** The range writes that were last asked for. Each remembers the run that it ends. */
  private final Map<Long, Step> recentWrites = new LinkedHashMap<>(16, 0.75f, true);

  Journal(ScratchFile file) {
    this.file = file;
    this.all = file.slice(LargeValue.EMPTY, 0);
  }

  /** Stores a step and those that it builds on, as far as that was not done before. */
  long store(@Nullable Link link) {
    Deque<Step> unstored = new ArrayDeque<>(2);
    for (Link at = link; at != null && at.address() == 0; at = at.step().previous) {
      unstored.addFirst(at.step());
    }
    for (Step step : unstored) {
      byte[] record = ByteWriter.toArray(out -> write(step, out));
      byte[] framed = Arrays.copyOf(record, record.length + Integer.BYTES);
      Bytes.putInt(framed, record.length, record.length);
      all = file.append(all, Content.of(framed));
      step.address = all.length();
    }
    return link == null ? 0 : link.address();
  }

  /** Returns null for the address zero. */
  @Nullable Link link(long address) {
    return address == 0
        ? null
        : new Link() {
          @Override
          public Step step() {
            return load(address);
          }

          @Override
          public long address() {
            return address;
          }
        };
  }

  /** Like {@link #load}, for the last step of a key that is being read or written. */
  Step loadLast(long address) {
    Step step = recentWrites.get(address);
    if (step == null) {
      step = load(address);
      if (step.effect instanceof Change.Write) {
        recentWrites.put(address, step);
      }
      if (recentWrites.size() > MOST_RECENT_WRITES) {
        recentWrites.remove(recentWrites.keySet().iterator().next());
      }
    }
    return step;
  }

  Step load(long address) {
    long end = address - Integer.BYTES;
    int length = Bytes.getInt(all.read(end, Integer.BYTES), 0);
    ByteReader in = ByteReader.of(all.read(end - length, length), StoreDamagedException::new);
    Change change = readChange(in);
    Change effect = change instanceof Change.Call ? readChange(in) : change;
    Step step = new Step(change, effect, in.readNumber(), link(in.readNumber()));
    step.address = address;
    return step;
  }

  private void write(Step step, ByteWriter out) {
    writeChange(step.change, out);
    if (step.change instanceof Change.Call) {
      writeChange(step.effect, out);
    }
    out.writeNumber(step.length());
    out.writeNumber(step.previous == null ? 0 : step.previous.address());
  }

  private void writeChange(Change change, ByteWriter out) {
    out.writeByte(ChangeFormat.type(change));
    ChangeFormat.writeFields(change, out, this::writeSlice);
  }

  private Change readChange(ByteReader in) {
    return ChangeFormat.readFields(in.readByte(), in, this::readSlice);
  }

  /** Content that is in the file already, as a stream's is, stays where it is. */
  private void writeSlice(Content content, ByteWriter out) {
    ScratchFile.Slice slice =
        content instanceof ScratchFile.Slice spilled ? spilled : spill(content);
    out.writeNumber(slice.run.length());
    out.writeNumber(slice.run.array());
    out.writeNumber(slice.start);
  }

  private Content readSlice(ByteReader in) {
    return file.slice(new LargeValue(in.readNumber(), in.readNumber()), in.readNumber());
  }

  private ScratchFile.Slice spill(Content content) {
    long start = all.length();
    all = file.append(all, content);
    return file.slice(all.run, start);
  }
}
