package org.khpool.validation.parity;

/** A reference file that is missing, or not what its generator writes. */
final class DamagedReferenceException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  DamagedReferenceException(String message) {
    super(message);
  }

  DamagedReferenceException(String message, Throwable cause) {
    super(message, cause);
  }
}
