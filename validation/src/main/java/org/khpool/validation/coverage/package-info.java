/** Evidence for the real coverage of each interval, from fresh draws. */
package org.khpool.validation.coverage;
