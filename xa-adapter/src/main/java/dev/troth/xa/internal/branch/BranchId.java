package dev.troth.xa.internal.branch;

import static javax.transaction.xa.XAException.XAER_INVAL;

import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.transaction.xa.XAException;
import javax.transaction.xa.Xid;
import org.jspecify.annotations.Nullable;

/** An immutable copy of an Xid, with equality by value. */
public final class BranchId implements Xid {
  private static final HexFormat HEX = HexFormat.of();
  private static final Pattern TEXT =
      Pattern.compile("xid:(-?\\d{1,10}):((?:[0-9a-f]{2}){1,64}):((?:[0-9a-f]{2}){0,64})");
  private static final int NULL_FORMAT = -1;
  private static final int LOCAL_FORMAT = 0x54524f54;
  private static final int RANDOM_BYTES = 16;

  private final int format;
  private final byte[] global;
  private final byte[] qualifier;
  private final String globalText;
  private final String text;

  private BranchId(int format, byte[] global, byte[] qualifier) {
    this.format = format;
    this.global = global;
    this.qualifier = qualifier;
    this.globalText = "xid:" + format + ":" + HEX.formatHex(global);
    this.text = globalText + ":" + HEX.formatHex(qualifier);
  }

  /** Returns an Xid for work that no coordinator knows of. */
  public static Xid random() {
    byte[] global = new byte[RANDOM_BYTES];
    ThreadLocalRandom.current().nextBytes(global);
    return new BranchId(LOCAL_FORMAT, global, new byte[0]);
  }

  public static BranchId of(@Nullable Xid xid) throws XAException {
    if (xid == null) {
      throw XaErrors.of(XAER_INVAL, "The Xid must not be null");
    }
    if (xid instanceof BranchId own) {
      return own;
    }
    try {
      int format = xid.getFormatId();
      if (format == NULL_FORMAT) {
        throw XaErrors.of(XAER_INVAL, "The format id -1 means no Xid at all");
      }
      return new BranchId(
          format,
          copy(xid.getGlobalTransactionId(), 1, MAXGTRIDSIZE, "global transaction id"),
          copy(xid.getBranchQualifier(), 0, MAXBQUALSIZE, "branch qualifier"));
    } catch (RuntimeException e) {
      throw XaErrors.of(XAER_INVAL, "The Xid cannot be read", e);
    }
  }

  private static byte[] copy(byte @Nullable [] part, int min, int max, String what)
      throws XAException {
    if (part == null || part.length < min || part.length > max) {
      String actual = part == null ? "is null" : "has " + part.length;
      throw XaErrors.of(
          XAER_INVAL,
          "An Xid's " + what + " must have " + min + " to " + max + " bytes, but " + actual);
    }
    return part.clone();
  }

  /** Reads a prepared transaction's id. Gives nothing if it was not prepared through XA. */
  static Optional<BranchId> parse(String id) {
    Matcher parts = TEXT.matcher(id);
    if (!parts.matches()) {
      return Optional.empty();
    }
    int format = (int) Long.parseLong(parts.group(1));
    return Optional.of(
            new BranchId(format, HEX.parseHex(parts.group(2)), HEX.parseHex(parts.group(3))))
        .filter(parsed -> format != NULL_FORMAT && parsed.text.equals(id));
  }

  /** Returns what all branches of one global transaction have in common. */
  public String global() {
    return globalText;
  }

  @Override
  public int getFormatId() {
    return format;
  }

  @Override
  public byte[] getGlobalTransactionId() {
    return global.clone();
  }

  @Override
  public byte[] getBranchQualifier() {
    return qualifier.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BranchId that && text.equals(that.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  /** Returns the id under which the branch is prepared, so this form is stored. */
  @Override
  public String toString() {
    return text;
  }
}
