/**
 * The referee: the textbook formulas in 100 digits, to say who is right when two programs differ.
 *
 * <p>It imports nothing from the engine and was written without reading the engine's solvers. Keep
 * it so: it is only worth consulting while the two cannot share a mistake.
 */
package org.khpool.validation.referee;
