/** Cluster-robust inference. Not exported: it may change in any release. */
package org.khpool.internal.inference.robust;
