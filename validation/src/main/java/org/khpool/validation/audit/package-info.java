/** The {@code audit} command: from a file of studies to the analyses that give a paper's result. */
package org.khpool.validation.audit;
