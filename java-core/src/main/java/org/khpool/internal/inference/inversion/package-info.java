/** The interval by test inversion. Not exported: it may change in any release. */
package org.khpool.internal.inference.inversion;
