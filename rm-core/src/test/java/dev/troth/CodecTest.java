package dev.troth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class CodecTest {

  @Property(seed = "1")
  void intsSortByValue(@ForAll int a, @ForAll int b) {
    assertOrderAndRoundTrip(Codec.INT, a, b, Integer.compare(a, b));
  }

  @Property(seed = "2")
  void longsSortByValue(@ForAll long a, @ForAll long b) {
    assertOrderAndRoundTrip(Codec.LONG, a, b, Long.compare(a, b));
  }

  @Property(seed = "3")
  void uuidsSortAsTheirText(@ForAll long high, @ForAll long low, @ForAll long other) {
    UUID a = new UUID(high, low);
    for (UUID b : List.of(new UUID(high, other), new UUID(other, low))) {
      assertOrderAndRoundTrip(Codec.UUID, a, b, a.toString().compareTo(b.toString()));
    }
  }

  @Property(seed = "4")
  void stringsSortByCodePoint(@ForAll("texts") String a, @ForAll("texts") String b) {
    assertOrderAndRoundTrip(
        Codec.STRING, a, b, Arrays.compare(a.codePoints().toArray(), b.codePoints().toArray()));
  }

  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.of(
            0, 0x41, 0x7F, 0x80, 0x7FF, 0xD7FF, 0xE000, 0xFFFD, 0xFFFF, 0x10000, 0x10FFFF)
        .map(Character::toString)
        .list()
        .ofMaxSize(4)
        .map(parts -> String.join("", parts));
  }

  @Test
  void textThatUtf8CannotHoldIsRefused() {
    for (String text :
        List.of("a" + (char) 0xD800, (char) 0xDC00 + "b", (char) 0xD800 + "" + (char) 0xD800)) {
      assertThatThrownBy(() -> Codec.STRING.encode(text))
          .isInstanceOf(InvalidArgumentException.class)
          .hasMessageContaining("unpaired surrogate");
    }
  }

  @Test
  void bytesOfAnotherEncodingAreRefused() {
    assertThatThrownBy(() -> Codec.STRING.decode(new byte[] {(byte) 0xFF}))
        .hasMessageContaining("not UTF-8");
    assertThatThrownBy(() -> Codec.LONG.decode(new byte[3]))
        .hasMessage("A long takes 8 bytes, not 3");
  }

  @Test
  void theStoredNamesNeverChange() {
    assertThat(
            Stream.of(Codec.BYTES, Codec.STRING, Codec.INT, Codec.LONG, Codec.UUID)
                .map(Codec::name))
        .containsExactly("bytes", "string", "int", "long", "uuid");
  }

  private static <T> void assertOrderAndRoundTrip(Codec<T> codec, T a, T b, int order) {
    assertThat(codec.decode(codec.encode(a))).isEqualTo(a);
    assertThat(Integer.signum(Arrays.compareUnsigned(codec.encode(a), codec.encode(b))))
        .isEqualTo(Integer.signum(order));
  }
}
