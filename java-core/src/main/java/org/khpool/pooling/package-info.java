/** Fitting a meta-analysis or meta-regression. Start at {@link org.khpool.pooling.MetaAnalysis}. */
package org.khpool.pooling;
