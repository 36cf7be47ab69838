/**
 * Limits and thresholds that the engine, the bridge and the validator share. Not exported: it may
 * change in any release.
 */
package org.khpool.internal.rules;
