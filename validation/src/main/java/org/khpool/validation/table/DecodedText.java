package org.khpool.validation.table;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.khpool.studies.InputException;

/** A file's characters, the encoding that gave them, and whether others would have done too. */
record DecodedText(String text, Charset encoding, boolean isGuess) {
  private static final String BYTE_ORDER_MARK = "\uFEFF";
  private static final String DOS_END_OF_FILE = "\u001A";
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  /** UTF-32LE comes before UTF-16LE, whose mark is the start of its own. */
  private static final List<Charset> MARKED =
      List.of(UTF_8, Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE);

  static DecodedText of(byte[] bytes, @Nullable Charset chosen) {
    Optional<Charset> known =
        marked(bytes).or(() -> Optional.ofNullable(chosen)).or(() -> unmarkedUtf16(bytes));
    Optional<DecodedText> decoded =
        known.isPresent()
            ? decode(bytes, known.get())
            : decode(bytes, UTF_8).or(() -> decode(bytes, WINDOWS).map(DecodedText::asGuess));
    return decoded
        .filter(result -> result.text.indexOf(0) < 0 && !result.text.startsWith("%PDF"))
        .orElseThrow(
            () ->
                new InputException(
                    "The file is neither an xlsx workbook nor text in "
                        + known.map(Charset::name).orElse("UTF-8, UTF-16 or Windows-1252")
                        + ": it has zero bytes or other binary data. Save it as CSV, or give its --encoding"));
  }

  static boolean isUtf8(byte[] bytes) {
    return decode(bytes, UTF_8).isPresent();
  }

  private DecodedText asGuess() {
    return new DecodedText(text, encoding, true);
  }

  private static Optional<Charset> marked(byte[] bytes) {
    return MARKED.stream()
        .filter(
            encoding -> {
              byte[] mark = BYTE_ORDER_MARK.getBytes(encoding);
              return Arrays.equals(mark, Arrays.copyOf(bytes, mark.length));
            })
        .findFirst();
  }

  /** In UTF-16, every digit and delimiter has a zero byte, always on the same side. */
  private static Optional<Charset> unmarkedUtf16(byte[] bytes) {
    int[] zeros = new int[2];
    for (int i = 0; i < bytes.length; i++) {
      zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    return Math.abs(zeros[0] - zeros[1]) > bytes.length / 4
        ? Optional.of(zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE)
        : Optional.empty();
  }

  private static Optional<DecodedText> decode(byte[] bytes, Charset encoding) {
    try {
      String text = encoding.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      int end = text.length() - (text.endsWith(DOS_END_OF_FILE) ? 1 : 0);
      return Optional.of(
          new DecodedText(text.substring(0, end).replace(BYTE_ORDER_MARK, ""), encoding, false));
    } catch (CharacterCodingException otherEncoding) {
      return Optional.empty();
    }
  }
}
