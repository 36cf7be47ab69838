package org.khpool.internal.numerics;

import java.util.Arrays;

/** The little vector arithmetic that the engine needs, on plain arrays. */
public final class Vectors {
  private Vectors() {}

  /** Returns the sum of the elements. */
  public static double sum(double[] a) {
    double total = 0;
    for (double value : a) {
      total += value;
    }
    return total;
  }

  /** Returns the inner product. */
  public static double dot(double[] a, double[] b) {
    double total = 0;
    for (int i = 0; i < a.length; i++) {
      total += a[i] * b[i];
    }
    return total;
  }

  /** Returns the product of a matrix, given by its rows, and a vector. */
  public static double[] product(double[][] rows, double[] vector) {
    double[] product = new double[rows.length];
    for (int j = 0; j < rows.length; j++) {
      product[j] = dot(rows[j], vector);
    }
    return product;
  }

  /** Returns the vector of this length that is 1 at this position, and otherwise 0. */
  public static double[] unit(int length, int position) {
    double[] unit = new double[length];
    unit[position] = 1;
    return unit;
  }

  /** Returns the elementwise product. */
  public static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      product[i] = a[i] * b[i];
    }
    return product;
  }

  /** Returns the elements, each increased by {@code shift}. */
  public static double[] plus(double[] a, double shift) {
    double[] shifted = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      shifted[i] = a[i] + shift;
    }
    return shifted;
  }

  /** Returns 1 / (a + shift), elementwise; infinite, and positive, where the sum is zero. */
  public static double[] reciprocals(double[] a, double shift) {
    double[] reciprocals = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      reciprocals[i] = 1 / (a[i] + shift);
    }
    return reciprocals;
  }

  /** Returns the {@code count} smallest elements in order, without sorting them all. */
  public static double[] smallest(double[] a, int count) {
    double[] smallest = Arrays.copyOf(a, count);
    Arrays.sort(smallest);
    for (int i = count; i < a.length; i++) {
      if (a[i] < smallest[count - 1]) {
        smallest[count - 1] = a[i];
        Arrays.sort(smallest);
      }
    }
    return smallest;
  }

  /** Adds {@code factor * source} to {@code target} in place. */
  public static void addMultiple(double[] target, double factor, double[] source) {
    for (int i = 0; i < target.length; i++) {
      target[i] += factor * source[i];
    }
  }

  /** Returns the sum of log(a + shift), for terms between 1e-150 and 1e150. */
  public static double sumOfLogs(double[] a, double shift) {
    // Logarithms dominate a small fit, so multiply for as long as the product stays in range.
    double total = 0;
    double product = 1;
    for (double value : a) {
      product *= value + shift;
      if (product > 1e150 || product < 1e-150) {
        total += Math.log(product);
        product = 1;
      }
    }
    return total + Math.log(product);
  }
}
