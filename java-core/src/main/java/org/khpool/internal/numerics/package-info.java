/** Root finding and distribution tails. Not exported: it may change in any release. */
package org.khpool.internal.numerics;
