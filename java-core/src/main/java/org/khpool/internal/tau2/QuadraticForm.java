package org.khpool.internal.tau2;

import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;
import org.khpool.internal.numerics.Zeroin;

/**
 * The distribution of Q = z'C^(1/2) (I - UU') C^(1/2) z, for standard normal z, diagonal C and
 * orthonormal U, without the eigenvalues of that k x k matrix.
 *
 * <p>Its Laplace transform is L(s) = [det(I + 2sC) det(U'(I + 2sC)^-1 U)]^(-1/2), which costs O(k
 * p^2). P(Q &lt; q) is the inverse transform of L(s) / s, taken along a ray that leaves the real
 * saddle point at 120 degrees. On it the integrand only falls, so nothing cancels, and the error is
 * about 1e-14.
 */
final class QuadraticForm {
  private static final Complex DIRECTION = ComplexUtils.polar2Complex(1, 2 * Math.PI / 3);
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(24, 0, 1);
  private static final double NEGLIGIBLE_LOG = -42;

  private final double[][] basis;
  private final double[] scales;

  QuadraticForm(double[][] basis, double[] scales) {
    this.basis = basis;
    this.scales = scales;
  }

  double probabilityBelow(double q) {
    if (q == 0) {
      return 0;
    }
    // In units of 1 / q, the saddle point lies between 1 and 1 + k / 2.
    double highest = 2 + scales.length / 2.0;
    double saddle =
        Zeroin.solve(x -> slope(x, q), 0.5, highest, 1e-3, 1000).orElseThrow(ExactRoot::outOfRange);
    double integral = 0;
    double start = 0;
    double end = saddle / Math.sqrt(highest);
    do {
      for (int i = 0; i < RULE.getNumberOfPoints(); i++) {
        Complex x = DIRECTION.multiply(start + (end - start) * RULE.getPoint(i)).add(saddle);
        double value = logIntegrand(x, q).exp().multiply(DIRECTION).getImaginary();
        integral += (end - start) * RULE.getWeight(i) * value;
      }
      start = end;
      end *= 2;
    } while (logIntegrand(DIRECTION.multiply(start).add(saddle), q).getReal() > NEGLIGIBLE_LOG);
    // Noise about 0 or 1 would decide ties in a root search, and so where a loose one stops.
    double probability = integral / Math.PI;
    double certain = Math.rint(probability);
    return Math.abs(probability - certain) < 1e-12 ? certain : probability;
  }

  /** The derivative of the log integrand on the real axis, by a complex step. */
  private double slope(double x, double q) {
    double step = 1e-8;
    return logIntegrand(new Complex(x, step), q).getImaginary() / step;
  }

  /** The log of exp(x) L(x / q) / x. */
  private Complex logIntegrand(Complex x, double q) {
    return x.subtract(x.log()).subtract(logDeterminant(x.divide(q)).multiply(0.5));
  }

  /** Above the real axis no factor or pivot crosses the branch cut, so principal logs add up. */
  private Complex logDeterminant(Complex s) {
    int p = basis.length;
    double[][] real = new double[p][p];
    double[][] imaginary = new double[p][p];
    double logModulus = 0;
    double argument = 0;
    for (int i = 0; i < scales.length; i++) {
      double re = 1 + 2 * scales[i] * s.getReal();
      double im = 2 * scales[i] * s.getImaginary();
      double squaredModulus = re * re + im * im;
      logModulus += Math.log(squaredModulus) / 2;
      argument += Math.atan2(im, re);
      for (int a = 0; a < p; a++) {
        for (int b = 0; b <= a; b++) {
          double share = basis[a][i] * basis[b][i] / squaredModulus;
          real[a][b] += share * re;
          imaginary[a][b] -= share * im;
        }
      }
    }
    return new Complex(logModulus, argument).add(sumOfLogPivots(real, imaginary));
  }

  /** Eliminates a complex symmetric matrix, given by its lower triangle. */
  private static Complex sumOfLogPivots(double[][] real, double[][] imaginary) {
    Complex sum = Complex.ZERO;
    for (int j = 0; j < real.length; j++) {
      Complex pivot = new Complex(real[j][j], imaginary[j][j]);
      sum = sum.add(pivot.log());
      for (int a = j + 1; a < real.length; a++) {
        Complex multiplier = new Complex(real[a][j], imaginary[a][j]).divide(pivot);
        for (int b = j + 1; b <= a; b++) {
          Complex change = multiplier.multiply(new Complex(real[b][j], imaginary[b][j]));
          real[a][b] -= change.getReal();
          imaginary[a][b] -= change.getImaginary();
        }
      }
    }
    return sum;
  }
}
