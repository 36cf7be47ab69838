/** Many fits at once, on all cores. No result depends on the number of threads. */
package org.khpool.bulk;
