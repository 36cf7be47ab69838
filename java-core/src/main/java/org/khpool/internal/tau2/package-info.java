/** Estimators of the between-study variance. Not exported: it may change in any release. */
package org.khpool.internal.tau2;
