/**
 * The {@code audit} command. Each subpackage uses only those before it: text, data, columns, sheet,
 * review, findings, report.
 */
package org.khpool.validation.audit;
