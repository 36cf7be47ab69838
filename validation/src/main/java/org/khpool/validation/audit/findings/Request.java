package org.khpool.validation.audit.findings;

import java.util.Optional;
import org.khpool.validation.audit.text.ReportedText;

/**
 * What the flags ask of the audit.
 *
 * @param level that of the pooled intervals, if it was given
 * @param inverts whether every analysis is to get the interval by test inversion
 */
public record Request(Optional<Double> level, Optional<ReportedText> reported, boolean inverts) {}
