// What a band says about a null curve, a level or a margin.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "fairband/pvalues.hpp"

namespace fairband {

/// The stretches where the parameter is surely above or below `level`, in grid order.
inline std::vector<Stretch> stretches(const Band& band, const VectorRef& level) {
  band.check_curve(level, "level");
  return detail::find_stretches(band.grid, detail::gaps_of(band, level));
}

namespace detail {

/// What the size of an effect is read from. Each has a value for each grid point.
struct EffectCurves {
  const Vector &grid, &estimate, &deviation, &null;
};

/// Adds the size of the effect to a finding. `weights` are those of point_weights.
inline Region region_of(const Finding& finding, const EffectCurves& curves, const Vector& weights) {
  double weight = 0;
  double estimate = 0;
  double cohens_d = 0;
  for (Index k = finding.stretch.first; k <= finding.stretch.last; ++k) {
    weight += weights[k];
    estimate += weights[k] * curves.estimate[k];
    cohens_d += weights[k] * ((curves.estimate[k] - curves.null[k]) / curves.deviation[k]);
  }
  return {finding.stretch,
          finding.level,
          finding.pvalue,
          curves.grid[finding.peak],
          curves.estimate[finding.peak],
          estimate / weight,
          cohens_d / weight};
}

inline std::vector<Region> regions_of(const std::vector<Finding>& findings,
                                      const EffectCurves& curves) {
  const Vector weights = point_weights(curves.grid);
  std::vector<Region> regions;
  regions.reserve(findings.size());
  for (const Finding& finding : findings) regions.push_back(region_of(finding, curves, weights));
  return regions;
}

inline Verdict verdict_at(const Band& band, Index k, double margin) {
  if (band.lower[k] > -margin && band.upper[k] < margin) return Verdict::equivalent;
  if (band.lower[k] > margin || band.upper[k] < -margin) return Verdict::different;
  return Verdict::inconclusive;
}

}  // namespace detail

/// Tests that the parameter equals `null` at every usable point.
inline TestResult test(const Band& band, const VectorRef& null, const Heartbeat& heartbeat = {}) {
  TestResult result;
  result.null = null;
  result.statistics = statistics(band, null);
  detail::Decision decision = detail::decide(
      detail::compare_with_null(band, null, result.statistics, heartbeat), result.statistics);
  result.reject = decision.reject();
  result.pvalue = decision.pvalue;
  result.pvalues = std::move(decision.pvalues);
  result.intervals = std::move(decision.intervals);
  result.regions = detail::regions_of(decision.findings,
                                      {band.grid, band.estimate, band.deviation, result.null});
  return result;
}

/// At each point: equivalent if the band lies inside +-margin, different if it lies wholly outside.
inline std::vector<Verdict> equivalence(const Band& band, const VectorRef& margin) {
  if (band.alternative != Alternative::two_sided) {
    detail::fail(ErrorCode::unsupported, "equivalence needs both limits; use ",
                 detail::mark::choice("alternative", Alternative::two_sided),
                 ", or for a one-sided claim test the band against the margin");
  }
  detail::check_length(margin.size(), band.size(), "margin");
  std::vector<Verdict> verdicts;
  for (Index k = 0; k < band.size(); ++k) {
    if (margin[k] <= 0 || !std::isfinite(margin[k])) {
      detail::fail(ErrorCode::invalid_option, detail::mark::option("margin"),
                   " must be positive and finite, got ", margin[k]);
    }
    if (band.is_correlation() && margin[k] >= 1) {
      detail::fail(ErrorCode::invalid_option, detail::mark::option("margin"),
                   " must be below 1 for a correlation, got ", margin[k]);
    }
    verdicts.push_back(detail::verdict_at(band, k, margin[k]));
  }
  return verdicts;
}

/// The same verdicts, with the overall one.
inline EquivalenceResult test_equivalence(const Band& band, const VectorRef& margin) {
  EquivalenceResult result{margin, false, equivalence(band, margin)};
  result.equivalent = std::all_of(result.verdicts.begin(), result.verdicts.end(),
                                  [](Verdict verdict) { return verdict == Verdict::equivalent; });
  return result;
}

}  // namespace fairband
