package org.khpool.internal.quadrature;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Slices at the points of a grid in (tau, phi), grown outwards from the search's findings for as
 * long as they matter. Their plain sum is the trapezoidal rule, whose error for a smooth density
 * that dies away falls faster than any power of the step.
 */
final class Lattice {
  private static final double LARGEST_FIRST_STEP = 0.6;

  /** A slice at row {@code i} of the tau axis and column {@code j} of the phi axis. */
  record Node(int i, int j, Slice slice) {}

  private final JointDensity density;
  private final ModeSearch search;
  private final Relevance relevance;
  private final Set<Long> visited = new TreeSet<>();
  private final Deque<Node> frontier = new ArrayDeque<>();
  private List<Node> nodes = new ArrayList<>();
  private ScaleAxis tauAxis;
  private ScaleAxis phiAxis;

  Lattice(JointDensity density) {
    this.density = density;
    search = new ModeSearch(density);
    relevance = new Relevance(search.slices());
    tauAxis = new ScaleAxis(search.tauKnee(), firstStep(density.tauTerms()));
    phiAxis =
        density.hasPhi()
            ? new ScaleAxis(search.phiKnee(), firstStep(density.phiTerms()))
            : ScaleAxis.FIXED;
    grow();
  }

  List<Node> nodes() {
    return nodes;
  }

  ScaleAxis tauAxis() {
    return tauAxis;
  }

  ScaleAxis phiAxis() {
    return phiAxis;
  }

  /** Halves the step of one axis, keeping the slices already computed. */
  void refine(boolean alongTau) {
    if (alongTau) {
      tauAxis = tauAxis.halved();
    } else {
      phiAxis = phiAxis.halved();
    }
    List<Node> known = nodes;
    nodes = new ArrayList<>();
    visited.clear();
    for (Node node : known) {
      add(
          alongTau
              ? new Node(2 * node.i(), node.j(), node.slice())
              : new Node(node.i(), 2 * node.j(), node.slice()));
    }
    grow();
  }

  /** A log scale that governs n terms has an sd of at least about 1 / sqrt(2 n). */
  private static double firstStep(int terms) {
    return Math.min(LARGEST_FIRST_STEP, 1.6 / Math.sqrt(terms));
  }

  private void grow() {
    // Seeding at every step size catches a faint mode that a coarser grid stepped over.
    for (Slice seed : search.slices()) {
      if (matters(seed)) {
        visit(tauAxis.nearestIndex(seed.logTau()), phiAxis.nearestIndex(seed.logPhi()));
      }
    }
    while (!frontier.isEmpty()) {
      Node node = frontier.remove();
      visit(node.i() - 1, node.j());
      visit(node.i() + 1, node.j());
      if (density.hasPhi()) {
        visit(node.i(), node.j() - 1);
        visit(node.i(), node.j() + 1);
      }
    }
  }

  private void visit(int i, int j) {
    if (visited.contains(key(i, j))) {
      return;
    }
    // Refinement stops short of the budget, so this far past it the growth has run away.
    if (nodes.size() > 2 * density.sliceBudget()) {
      throw Integrator.failure();
    }
    Slice slice =
        Tabulator.slice(density, tauAxis.logScale(i), phiAxis.logScale(j), Tabulator.Effort.FULL);
    add(new Node(i, j, slice));
  }

  private void add(Node node) {
    nodes.add(node);
    visited.add(key(node.i(), node.j()));
    if (matters(node.slice())) {
      frontier.add(node);
    }
  }

  private boolean matters(Slice slice) {
    return relevance.shortfall(slice) <= search.cutoff();
  }

  private static long key(int i, int j) {
    return ((long) i << Integer.SIZE) + j;
  }
}
