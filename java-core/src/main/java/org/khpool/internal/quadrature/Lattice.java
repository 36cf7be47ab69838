package org.khpool.internal.quadrature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The points of a grid in (tau, phi), grown outwards from the search's findings for as long as they
 * matter. Their plain sum is the trapezoidal rule, whose error for a smooth density that dies away
 * falls faster than any power of the step.
 *
 * <p>The log density is much smoother than the density, so most points that a refinement adds can
 * be interpolated from their neighbours. Only the others cost a slice.
 */
final class Lattice {
  private static final double LARGEST_FIRST_STEP = 0.6;

  /** A lattice may hold this many times more nodes than the budget has slices. */
  private static final double NODES_PER_SLICE = 4;

  private final JointDensity density;
  private final Workload work;
  private final double tolerance;
  private final Relevance relevance;
  private final double cutoff;
  private final List<Slice> seeds = new ArrayList<>();
  private final List<Node> nodes = new ArrayList<>();
  private final Map<Long, Node> byPosition = new HashMap<>();
  private int slices;
  private ScaleAxis tauAxis;
  private ScaleAxis phiAxis;

  // Towards the nearest older points along the axis last refined.
  private int rowStep;
  private int columnStep;

  /**
   * @param tolerance the relative error allowed in an interpolated point at the peak. It grows as
   *     the inverse root of a point's weight, so that tail probabilities keep some accuracy too
   */
  Lattice(JointDensity density, Workload work, double tolerance) {
    this.density = density;
    this.work = work;
    this.tolerance = tolerance;
    ModeSearch search = new ModeSearch(density, work);
    relevance = new Relevance(search.slices());
    cutoff = search.cutoff();
    double highestLogTau = Double.NEGATIVE_INFINITY;
    for (Slice slice : search.slices()) {
      if (relevance.shortfall(slice) <= cutoff) {
        seeds.add(slice);
        highestLogTau = Math.max(highestLogTau, slice.logTau());
      }
    }
    tauAxis = new ScaleAxis(search.tauKnee(), firstStep(density.tauTerms(Math.exp(highestLogTau))));
    phiAxis =
        hasPhi() ? new ScaleAxis(search.phiKnee(), firstStep(density.phiTerms())) : ScaleAxis.FIXED;
    grow();
  }

  boolean hasPhi() {
    return density.hasPhi();
  }

  /** Returns the nodes by number. The sources of each come before it. */
  List<Node> nodes() {
    return nodes;
  }

  /** Returns how many nodes were computed, not interpolated. */
  int slices() {
    return slices;
  }

  /** Returns the share of the budget that is spent. */
  double spent() {
    return Math.max(slices, nodes.size() / NODES_PER_SLICE) / density.sliceBudget();
  }

  ScaleAxis tauAxis() {
    return tauAxis;
  }

  ScaleAxis phiAxis() {
    return phiAxis;
  }

  /** Halves the step of one axis, keeping the nodes that there are. */
  void refine(boolean alongTau) {
    if (alongTau) {
      tauAxis = tauAxis.scaled(0.5);
    } else {
      phiAxis = phiAxis.scaled(0.5);
    }
    rowStep = alongTau ? 1 : 0;
    columnStep = 1 - rowStep;
    byPosition.clear();
    for (Node node : nodes) {
      place(node, node.row * (1 + rowStep), node.column * (1 + columnStep));
    }
    grow();
  }

  /** A log scale that governs n terms has an sd of at least about 1 / sqrt(2 n). */
  private static double firstStep(double terms) {
    return Math.min(LARGEST_FIRST_STEP, 1.6 / Math.sqrt(terms));
  }

  private void grow() {
    // Seeding at every step size catches a faint mode that a coarser grid stepped over.
    for (Slice seed : seeds) {
      visit(tauAxis.nearestIndex(seed.logTau()), phiAxis.nearestIndex(seed.logPhi()));
    }
    for (int number = 0; number < nodes.size(); number++) {
      visitNeighbours(nodes.get(number));
    }
  }

  private void visitNeighbours(Node node) {
    if (node.shortfall > cutoff) {
      return;
    }
    visit(node.row - 1, node.column);
    visit(node.row + 1, node.column);
    if (hasPhi()) {
      visit(node.row, node.column - 1);
      visit(node.row, node.column + 1);
    }
  }

  private void visit(int row, int column) {
    if (find(row, column) == null) {
      add(row, column);
    }
  }

  private void add(int row, int column) {
    // Refinement stops short of the budget, so this far past it the growth has run away.
    if (spent() > 2) {
      throw Integrator.failure();
    }
    Node node = interpolate(row, column);
    if (node == null || !(node.interpolationError * Math.exp(-node.shortfall / 2) < tolerance)) {
      Slice slice = work.slice(tauAxis.logScale(row), phiAxis.logScale(column), Effort.FULL);
      node = new Node(slice, relevance.shortfall(slice));
      slices++;
    }
    double area =
        ScaleAxis.stretch(row * tauAxis.step()) * ScaleAxis.stretch(column * phiAxis.step());
    node.logMass = node.logDensity + Math.log(area);
    node.number = nodes.size();
    nodes.add(node);
    place(node, row, column);
  }

  /** Returns null unless the point lies between enough points of the lattice before refinement. */
  private @Nullable Node interpolate(int row, int column) {
    if ((row * rowStep + column * columnStep) % 2 == 0) {
      return null;
    }
    // The nearest sources go in the middle of the line, and the others outwards.
    Node[] line = new Node[2 * Stencil.LARGEST];
    int below = 0;
    int above = 0;
    for (int n = 0; n < Stencil.LARGEST - 1 && below + above < Stencil.LARGEST; n++) {
      int distance = 2 * n + 1;
      Node lower =
          below < n ? null : find(row - distance * rowStep, column - distance * columnStep);
      Node upper =
          above < n ? null : find(row + distance * rowStep, column + distance * columnStep);
      if (lower != null) {
        line[Stencil.LARGEST - ++below] = lower;
      }
      if (upper != null) {
        line[Stencil.LARGEST + above++] = upper;
      }
    }
    if (below == 0 || above == 0 || below + above < Stencil.SMALLEST) {
      return null;
    }
    Node[] sources = Arrays.copyOfRange(line, Stencil.LARGEST - below, Stencil.LARGEST + above);
    return new Node(
        tauAxis.logScale(row), phiAxis.logScale(column), sources, Stencil.of(below, above));
  }

  private void place(Node node, int row, int column) {
    node.row = row;
    node.column = column;
    byPosition.put(key(row, column), node);
  }

  private @Nullable Node find(int row, int column) {
    return byPosition.get(key(row, column));
  }

  /** The multiplier exceeds any span of columns, and is odd so that the keys hash well. */
  private static long key(int row, int column) {
    return row * 0x9E3779B97L + column;
  }
}
