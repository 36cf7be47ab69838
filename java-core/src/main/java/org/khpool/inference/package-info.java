/** Tests and intervals: how an estimate and its standard error become a conclusion. */
package org.khpool.inference;
