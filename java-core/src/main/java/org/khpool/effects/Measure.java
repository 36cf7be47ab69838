package org.khpool.effects;

import static org.khpool.effects.CountFormulas.proportion;
import static org.khpool.effects.CountFormulas.rate;
import static org.khpool.effects.CountFormulas.twoProportions;
import static org.khpool.effects.CountFormulas.twoRates;
import static org.khpool.effects.Domain.AMOUNT;
import static org.khpool.effects.Domain.DIFFERENCE;
import static org.khpool.effects.Domain.LOCATION;
import static org.khpool.effects.Domain.RATIO;
import static org.khpool.effects.Domain.RELIABILITY;
import static org.khpool.effects.Domain.SHARE;
import static org.khpool.effects.Domain.SIGNED_UNIT;
import static org.khpool.effects.Domain.SUPERIORITY;
import static org.khpool.effects.Formula.withOptions;
import static org.khpool.effects.Layout.CHANGE;
import static org.khpool.effects.Layout.CHANGE_ONE_SD;
import static org.khpool.effects.Layout.CORRELATION;
import static org.khpool.effects.Layout.MEAN;
import static org.khpool.effects.Layout.TABLE;
import static org.khpool.effects.Layout.TWO_MEANS;
import static org.khpool.effects.Scale.ARCSINE;
import static org.khpool.effects.Scale.BONETT;
import static org.khpool.effects.Scale.DOUBLE_ARCSINE;
import static org.khpool.effects.Scale.DOUBLE_ROOT;
import static org.khpool.effects.Scale.FISHER_Z;
import static org.khpool.effects.Scale.FISHER_Z_OF_ROOT;
import static org.khpool.effects.Scale.HAKSTIAN_WHALEN;
import static org.khpool.effects.Scale.LOG;
import static org.khpool.effects.Scale.LOGIT;
import static org.khpool.effects.Scale.NATURAL;
import static org.khpool.effects.Scale.PROBIT;
import static org.khpool.effects.Scale.SQUARE_ROOT;
import static org.khpool.effects.VarianceType.HO;
import static org.khpool.effects.VarianceType.LS2;
import static org.khpool.effects.VarianceType.UB;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.khpool.studies.InputException;

/**
 * The effect measures, under metafor's names. Each entry holds all that is known of a measure: its
 * label, the scale of analysis with its inverse, its range and null value, and its formula. Those
 * without a formula name effects that were computed elsewhere, or reported with an interval.
 */
@SuppressWarnings("ImmutableEnumChecker") // The formulas are stateless.
public enum Measure {
  /** The log odds ratio. */
  OR("odds ratio", LOG, RATIO, twoProportions(CountFormulas::logOdds)),
  /** The log risk ratio. */
  RR("risk ratio", LOG, RATIO, twoProportions(CountFormulas::logRisk)),
  /** The risk difference. */
  RD("risk difference", NATURAL, SIGNED_UNIT, twoProportions(CountFormulas::risk)),
  /** The mean difference. */
  MD("mean difference", NATURAL, DIFFERENCE, withOptions(TWO_MEANS, MeanFormulas::difference, HO)),
  /** The standardised mean difference. */
  SMD(
      "standardised mean difference",
      NATURAL,
      DIFFERENCE,
      withOptions(TWO_MEANS, MeanFormulas::standardisedDifference, LS2, UB)),
  /** The log ratio of means. */
  ROM("ratio of means", LOG, RATIO, withOptions(TWO_MEANS, MeanFormulas::logRatio)),
  /** The correlation. */
  COR("correlation", NATURAL, SIGNED_UNIT, Formula.of(CORRELATION, MeanFormulas::correlation)),
  /** Fisher's z of a correlation. */
  ZCOR("correlation", FISHER_Z, SIGNED_UNIT, Formula.of(CORRELATION, MeanFormulas::fisherZ)),
  /** The proportion. */
  PR("proportion", NATURAL, SHARE, proportion(CountFormulas::risk)),
  /** The log odds of a proportion. */
  PLO("proportion", LOGIT, SHARE, proportion(CountFormulas::logOdds)),
  /** The log hazard ratio, from a reported interval. */
  HR("hazard ratio", LOG, RATIO),
  /** Any effect that is analysed as it is reported, from a reported interval. */
  GEN("effect", NATURAL, DIFFERENCE),
  /** The log odds ratio by Peto's one-step formula. */
  PETO("odds ratio", LOG, RATIO, Formula.of(TABLE, CountFormulas::peto)),
  /** The difference of the arcsines of two risks' square roots. */
  AS(
      "arcsine risk difference",
      NATURAL,
      DIFFERENCE,
      twoProportions(CountFormulas::arcsine).uncorrected()),
  /** The log of a proportion. */
  PLN("proportion", LOG, SHARE, proportion(CountFormulas::logRisk)),
  /** The arcsine of a proportion's square root. */
  PAS("proportion", ARCSINE, SHARE, proportion(CountFormulas::arcsine).uncorrected()),
  /** The Freeman-Tukey double arcsine of a proportion. */
  PFT("proportion", DOUBLE_ARCSINE, SHARE, proportion(CountFormulas::doubleArcsine).uncorrected()),
  /** The incidence rate. */
  IR("incidence rate", NATURAL, AMOUNT, rate(CountFormulas::incidence)),
  /** The log of an incidence rate. */
  IRLN("incidence rate", LOG, AMOUNT, rate(CountFormulas::logIncidence)),
  /** The square root of an incidence rate. */
  IRS("incidence rate", SQUARE_ROOT, AMOUNT, rate(CountFormulas::rootIncidence).uncorrected()),
  /** The Freeman-Tukey transformation of an incidence rate. */
  IRFT(
      "incidence rate",
      DOUBLE_ROOT,
      AMOUNT,
      rate(CountFormulas::doubleRootIncidence).uncorrected()),
  /** The log incidence rate ratio. */
  IRR("incidence rate ratio", LOG, RATIO, twoRates(CountFormulas::logIncidence)),
  /** The incidence rate difference. */
  IRD("incidence rate difference", NATURAL, DIFFERENCE, twoRates(CountFormulas::incidence)),
  /** The difference of two incidence rates' square roots. */
  IRSD(
      "square-root rate difference",
      NATURAL,
      DIFFERENCE,
      twoRates(CountFormulas::rootIncidence).uncorrected()),
  /** The mean of one group. */
  MN("mean", NATURAL, LOCATION, Formula.of(MEAN, MeanFormulas::mean)),
  /** The mean change. */
  MC("mean change", NATURAL, DIFFERENCE, Formula.of(CHANGE, MeanFormulas::change)),
  /** The mean change over the SD of the changes. */
  SMCC(
      "standardised mean change",
      NATURAL,
      DIFFERENCE,
      withOptions(CHANGE, MeanFormulas::changeOverItsSd, LS2)),
  /** The mean change over the SD of one occasion. */
  SMCR(
      "standardised mean change",
      NATURAL,
      DIFFERENCE,
      withOptions(CHANGE_ONE_SD, MeanFormulas::changeOverFirstSd, LS2)),
  /** SMD for unequal variances. */
  SMDH("standardised mean difference", NATURAL, DIFFERENCE),
  /** SMD over the second group's SD. */
  SMD1("standardised mean difference", NATURAL, DIFFERENCE),
  /** SMD1 for unequal variances. */
  SMD1H("standardised mean difference", NATURAL, DIFFERENCE),
  /** SMD from the probits of two risks. */
  PBIT("standardised mean difference", NATURAL, DIFFERENCE),
  /** SMD from an odds ratio. */
  OR2D("standardised mean difference", NATURAL, DIFFERENCE),
  /** SMD from an odds ratio, for normal data. */
  OR2DN("standardised mean difference", NATURAL, DIFFERENCE),
  /** SMD from an odds ratio, for logistic data. */
  OR2DL("standardised mean difference", NATURAL, DIFFERENCE),
  /** SMCR for unequal variances. */
  SMCRH("standardised mean change", NATURAL, DIFFERENCE),
  /** The mean change over the pooled SD. */
  SMCRP("standardised mean change", NATURAL, DIFFERENCE),
  /** SMCRP for unequal variances. */
  SMCRPH("standardised mean change", NATURAL, DIFFERENCE),
  /** The mean of one group over its SD. */
  SMN("standardised mean", NATURAL, DIFFERENCE),
  /** The log odds ratio from an SMD. */
  D2OR("odds ratio", LOG, RATIO),
  /** The log odds ratio from an SMD, for normal data. */
  D2ORN("odds ratio", LOG, RATIO),
  /** The log odds ratio from an SMD, for logistic data. */
  D2ORL("odds ratio", LOG, RATIO),
  /** The marginal log odds ratio of matched pairs. */
  MPOR("odds ratio", LOG, RATIO),
  /** MPOR from the marginal counts. */
  MPORM("odds ratio", LOG, RATIO),
  /** The conditional log odds ratio of matched pairs. */
  MPORC("odds ratio", LOG, RATIO),
  /** MPORC by Peto's formula. */
  MPPETO("odds ratio", LOG, RATIO),
  /** The log risk ratio of matched pairs. */
  MPRR("risk ratio", LOG, RATIO),
  /** The risk difference of matched pairs. */
  MPRD("risk difference", NATURAL, SIGNED_UNIT),
  /** The hazard difference. */
  HD("hazard difference", NATURAL, DIFFERENCE),
  /** The log ratio of paired means. */
  ROMC("ratio of means", LOG, RATIO),
  /** The log ratio of two SDs. */
  VR("variability ratio", LOG, RATIO),
  /** VR for paired data. */
  VRC("variability ratio", LOG, RATIO),
  /** The log ratio of two coefficients of variation. */
  CVR("ratio of coefficients of variation", LOG, RATIO),
  /** CVR for paired data. */
  CVRC("ratio of coefficients of variation", LOG, RATIO),
  /** The log relative excess heterozygosity. */
  REH("relative excess heterozygosity", LOG, RATIO),
  /** The log of a mean. */
  MNLN("mean", LOG, AMOUNT),
  /** The log of an SD. */
  SDLN("standard deviation", LOG, AMOUNT),
  /** The log of a coefficient of variation. */
  CVLN("coefficient of variation", LOG, AMOUNT),
  /** The probit of a proportion. */
  PRZ("proportion", PROBIT, SHARE),
  /** The correlation, corrected for bias. */
  UCOR("correlation", NATURAL, SIGNED_UNIT),
  /** The partial correlation. */
  PCOR("partial correlation", NATURAL, SIGNED_UNIT),
  /** Fisher's z of PCOR. */
  ZPCOR("partial correlation", FISHER_Z, SIGNED_UNIT),
  /** The semi-partial correlation. */
  SPCOR("semi-partial correlation", NATURAL, SIGNED_UNIT),
  /** Fisher's z of SPCOR. */
  ZSPCOR("semi-partial correlation", FISHER_Z, SIGNED_UNIT),
  /** The point-biserial correlation. */
  RPB("point-biserial correlation", NATURAL, SIGNED_UNIT),
  /** Fisher's z of RPB. */
  ZPB("point-biserial correlation", FISHER_Z, SIGNED_UNIT),
  /** The biserial correlation. */
  RBIS("biserial correlation", NATURAL, SIGNED_UNIT),
  /** Fisher's z of RBIS. */
  ZBIS("biserial correlation", FISHER_Z, SIGNED_UNIT),
  /** The tetrachoric correlation. */
  RTET("tetrachoric correlation", NATURAL, SIGNED_UNIT),
  /** Fisher's z of RTET. */
  ZTET("tetrachoric correlation", FISHER_Z, SIGNED_UNIT),
  /** The phi coefficient. */
  PHI("phi coefficient", NATURAL, SIGNED_UNIT),
  /** Fisher's z of PHI. */
  ZPHI("phi coefficient", FISHER_Z, SIGNED_UNIT),
  /** Yule's Q. */
  YUQ("Yule's Q", NATURAL, SIGNED_UNIT),
  /** Yule's Y. */
  YUY("Yule's Y", NATURAL, SIGNED_UNIT),
  /** R2 with random predictors. */
  R2("coefficient of determination", NATURAL, SHARE),
  /** R2 with fixed predictors. */
  R2F("coefficient of determination", NATURAL, SHARE),
  /** Fisher's z of the root of R2. */
  ZR2("coefficient of determination", FISHER_Z_OF_ROOT, SHARE),
  /** Fisher's z of the root of R2F. */
  ZR2F("coefficient of determination", FISHER_Z_OF_ROOT, SHARE),
  /** Cronbach's alpha. */
  ARAW("Cronbach's alpha", NATURAL, RELIABILITY),
  /** Hakstian and Whalen's transformation of alpha. */
  AHW("Cronbach's alpha", HAKSTIAN_WHALEN, RELIABILITY),
  /** Bonett's transformation of alpha. */
  ABT("Cronbach's alpha", BONETT, RELIABILITY),
  /** The common language effect size. */
  CLES("common language effect size", NATURAL, SUPERIORITY),
  /** CLES for normal data. */
  CLESN("common language effect size", NATURAL, SUPERIORITY),
  /** CLES for paired normal data. */
  CLESCN("common language effect size", NATURAL, SUPERIORITY),
  /** The area under the ROC curve. */
  AUC("area under the curve", NATURAL, SUPERIORITY),
  /** AUC for normal data. */
  AUCN("area under the curve", NATURAL, SUPERIORITY),
  /** AUC for paired normal data. */
  AUCCN("area under the curve", NATURAL, SUPERIORITY);

  private final String label;
  private final Scale scale;
  private final Domain domain;
  private final @Nullable Formula formula;

  Measure(String label, Scale scale, Domain domain) {
    this(label, scale, domain, null);
  }

  Measure(String label, Scale scale, Domain domain, @Nullable Formula formula) {
    this.label = label;
    this.scale = scale;
    this.domain = domain;
    this.formula = formula;
  }

  /**
   * Returns the measure with this name.
   *
   * @throws InputException if there is none
   */
  public static Measure named(String name) {
    for (Measure measure : values()) {
      if (measure.name().equals(name)) {
        return measure;
      }
    }
    String known =
        Arrays.stream(values())
            .filter(measure -> measure.formula != null || measure == HR || measure == GEN)
            .map(Measure::name)
            .collect(Collectors.joining(", "));
    throw new InputException("Unknown `measure` \"" + name + "\"; use one of " + known);
  }

  /** Returns what the effect is called on its natural scale, such as "odds ratio". */
  public String label() {
    return label;
  }

  /** Returns the scale on which it is analysed. */
  public Scale scale() {
    return scale;
  }

  /** Returns whether it is a ratio of two groups, analysed as a logarithm. */
  public boolean isRatio() {
    return domain == RATIO;
  }

  /** Returns the value of no effect on the scale of analysis; none for proportions and the like. */
  public OptionalDouble nullValue() {
    return Double.isNaN(domain.noEffect)
        ? OptionalDouble.empty()
        : OptionalDouble.of(toAnalysisScale(domain.noEffect));
  }

  /** Returns the lower end of its range on the natural scale. */
  public double lowest() {
    return domain.lowest;
  }

  /** Returns the upper end of its range on the natural scale. */
  public double highest() {
    return domain.highest;
  }

  /** Returns the columns of its {@link RawData}, in order; none if it has no formula. */
  public List<String> columns() {
    return formula == null ? List.of() : formula.layout().columns;
  }

  /**
   * Takes a natural value to the scale of analysis.
   *
   * @throws InputException if that {@linkplain Scale#needsSize needs the size} of a study
   */
  public double toAnalysisScale(double natural) {
    return sizeFreeScale().forth(natural, Double.NaN);
  }

  /**
   * Takes a value from the scale of analysis to the natural one.
   *
   * @throws InputException if that {@linkplain Scale#needsSize needs the size} of a study
   */
  public double toNaturalScale(double value) {
    return sizeFreeScale().back(value, Double.NaN);
  }

  private Scale sizeFreeScale() {
    if (scale.needsSize()) {
      throw new InputException("`measure` \"" + this + "\" needs the sizes of the studies");
    }
    return scale;
  }

  Formula formula() {
    if (formula == null) {
      throw notComputedFrom("raw data");
    }
    return formula;
  }

  /** Returns this measure, having checked that it is computed from such data. */
  Measure from(Layout layout) {
    if (formula == null || formula.layout() != layout) {
      throw notComputedFrom(layout.description);
    }
    return this;
  }

  private InputException notComputedFrom(String data) {
    return new InputException("`measure` \"" + this + "\" cannot be computed from " + data);
  }
}
