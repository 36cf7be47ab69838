/** Questions asked of a fit: other tests, subgroups, asymmetry, and how a paper got its numbers. */
package org.khpool.analysis;
