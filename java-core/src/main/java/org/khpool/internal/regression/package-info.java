/** Weighted least squares in O(k p^2) time. Not exported: it may change in any release. */
package org.khpool.internal.regression;
