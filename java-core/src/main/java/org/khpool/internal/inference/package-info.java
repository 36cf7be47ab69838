/**
 * The methods behind {@link org.khpool.inference.Inference}, one class each. Not exported: it may
 * change in any release.
 */
package org.khpool.internal.inference;
