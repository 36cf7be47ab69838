package org.khpool.internal.bayes;

import org.jspecify.annotations.Nullable;

/**
 * Interpolates {@link NormalPlusStudent}, which a fit needs up to tens of millions of times. Not
 * safe for use by several threads.
 *
 * <p>With V = tau^2 + scale^2, the log density at d is -log(V) / 2 plus a function of just two
 * numbers: the square d^2 / V and the log ratio log(scale^2 / tau^2). All studies at all values of
 * the parameters share that function. Its plane is cut into tiles, and a tile that is used often
 * gets a polynomial, or is halved if none fits. Elsewhere the function is computed directly.
 */
final class LikelihoodTable {
  /** The first tiles span this much of the log ratio, and an octave of nu + square. */
  private static final double TILE_HEIGHT = 4;

  private static final int ROWS = 64;
  private static final int OCTAVES = 128;

  /** A tile gets a polynomial once its direct values have cost as much as one does. */
  private static final int USES_BEFORE_FITTING = ChebyshevPatch.SIZE * ChebyshevPatch.SIZE;

  private final NormalPlusStudent direct;
  private final double degrees;
  private final double tolerance;
  private final @Nullable Tile[] tiles = new Tile[ROWS * OCTAVES];

  /** The tolerance limits the last terms of a polynomial; its error is several times smaller. */
  LikelihoodTable(int degrees, double tolerance) {
    direct = new NormalPlusStudent(degrees);
    this.degrees = degrees;
    this.tolerance = tolerance;
  }

  Curve[] curves(int count) {
    Curve[] curves = new Curve[count];
    for (int n = 0; n < count; n++) {
      curves[n] = new Curve();
    }
    return curves;
  }

  /** The log density as a function of d. It is moved from slice to slice, to spare the heap. */
  final class Curve {
    private double precision;
    private double logRatio;

    // The polynomial of the last tile used, and the squares that it covers.
    private final double[] series = new double[ChebyshevPatch.SIZE];
    private double middle;
    private double inverseRadius;

    /** Takes V and the log ratio, which the caller can get without a logarithm. */
    void moveTo(double variance, double newLogRatio) {
      precision = 1 / variance;
      logRatio = newLogRatio;
      middle = Double.NaN;
    }

    double logConstant() {
      return Math.log(precision) / 2;
    }

    /** Returns the log density less {@link #logConstant}. */
    double at(double d) {
      double square = d * d * precision;
      double x = (square - middle) * inverseRadius;
      return Math.abs(x) <= 1 ? ChebyshevPatch.evaluate(series, x) : onAnotherTile(square);
    }

    private double onAnotherTile(double square) {
      Tile tile = find(square, logRatio);
      ChebyshevPatch patch = tile == null ? null : tile.patchIfWorthwhile();
      if (tile == null || patch == null) {
        return compute(square, logRatio);
      }
      patch.fixY((logRatio - tile.y) / tile.yRadius, series);
      middle = tile.x;
      inverseRadius = 1 / tile.xRadius;
      return ChebyshevPatch.evaluate(series, (square - middle) * inverseRadius);
    }
  }

  private double compute(double square, double logRatio) {
    double ratio = Math.exp(logRatio);
    return direct.logDensity(Math.sqrt(square), 1 / (1 + ratio), 1 / (1 + 1 / ratio));
  }

  private @Nullable Tile find(double square, double logRatio) {
    int octave = Math.getExponent(1 + square / degrees);
    int row = (int) Math.floor(logRatio / TILE_HEIGHT + ROWS / 2.0);
    if (!(octave < OCTAVES && row >= 0 && row < ROWS)) {
      return null;
    }
    int index = row * OCTAVES + octave;
    Tile tile = tiles[index];
    if (tile == null) {
      double width = Math.scalb(degrees, octave);
      double y = (row + 0.5 - ROWS / 2.0) * TILE_HEIGHT;
      tile = new Tile(1.5 * width - degrees, width / 2, y, TILE_HEIGHT / 2);
      tiles[index] = tile;
    }
    while (tile.halves != null) {
      boolean isUpper = tile.isHalvedInX ? square > tile.x : logRatio > tile.y;
      tile = tile.halves[isUpper ? 1 : 0];
    }
    return tile;
  }

  /** A rectangle about (x, y), where x is the square and y the log ratio. */
  private final class Tile {
    private final double x;
    private final double xRadius;
    private final double y;
    private final double yRadius;
    private int uses;
    private @Nullable ChebyshevPatch patch;
    private Tile @Nullable [] halves;
    private boolean isHalvedInX;

    Tile(double x, double xRadius, double y, double yRadius) {
      this.x = x;
      this.xRadius = xRadius;
      this.y = y;
      this.yRadius = yRadius;
    }

    @Nullable ChebyshevPatch patchIfWorthwhile() {
      if (patch == null && ++uses > USES_BEFORE_FITTING) {
        fitOrHalve();
      }
      return patch;
    }

    private void fitOrHalve() {
      double[][] values = new double[ChebyshevPatch.SIZE][ChebyshevPatch.SIZE];
      for (int m = 0; m < values.length; m++) {
        for (int n = 0; n < values.length; n++) {
          values[m][n] =
              compute(x + xRadius * ChebyshevPatch.node(m), y + yRadius * ChebyshevPatch.node(n));
        }
      }
      ChebyshevPatch fitted = new ChebyshevPatch(values);
      if (fitted.errorInX() + fitted.errorInY() <= tolerance) {
        patch = fitted;
      } else {
        isHalvedInX = fitted.errorInX() > fitted.errorInY();
        halves = new Tile[] {half(-1), half(1)};
      }
    }

    private Tile half(int side) {
      return isHalvedInX
          ? new Tile(x + side * xRadius / 2, xRadius / 2, y, yRadius)
          : new Tile(x, xRadius, y + side * yRadius / 2, yRadius / 2);
    }
  }
}
