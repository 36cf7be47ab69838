/** Validated input: the studies of a meta-analysis, and the exception that bad input raises. */
package org.khpool.studies;
