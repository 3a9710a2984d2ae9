// What a band says about a null curve, a level or a margin.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/pvalues.hpp"

namespace fairband {

/// A maximal run of grid points at which the band lies on one side of a curve.
struct Stretch {
  double start, stop;  ///< Where the band's edge meets the curve, interpolated linearly.
  int sign;            ///< +1 if the band lies above the curve, -1 if below.
  Index first, last;   ///< Its first and last grid point.
};

struct Region : Stretch {
  /// Alpha times the shares of the intervals that it touches; alpha without a local guarantee.
  double level;
  double pvalue;         ///< The smallest adjusted p-value in it.
  double peak;           ///< Where the statistic is largest in size,
  double peak_estimate;  ///< and the estimate there.
  double mean_estimate;  ///< Points count by the stretch of the grid that they stand for.
  double cohens_d;       ///< The mean of (estimate - null) / deviation; NaN if the design has none.
};

struct IntervalTest {
  double start, stop, share;
  double level;   ///< Alpha times the share; alpha without a local guarantee.
  double pvalue;  ///< The smallest adjusted p-value in it; NaN if it has no usable point.
  bool reject;
};

struct TestResult {
  bool reject = false;
  double pvalue = 1;  ///< The smallest adjusted p-value.
  Vector pvalues;
  Vector statistics;
  std::vector<Region> regions;
  std::vector<IntervalTest> intervals;
};

/// The stretches where the parameter is surely above or below `level`, in grid order.
inline std::vector<Stretch> stretches(const Band& band, const VectorRef& level) {
  band.check_curve(level, "level");
  std::vector<Stretch> found;
  for (Index first = 0; first < band.size(); ++first) {
    const int sign = band.side(first, level[first]);
    if (sign == 0) continue;
    Index last = first;
    while (last + 1 < band.size() && band.side(last + 1, level[last + 1]) == sign) ++last;
    const Vector& edge = sign > 0 ? band.lower : band.upper;
    const auto end = [&](Index in, Index out) {
      if (out < 0 || out == band.size() || !band.is_usable(out)) return band.grid[in];
      const double gap = edge[in] - level[in];
      return detail::between(band.grid[in], band.grid[out], gap / (gap - (edge[out] - level[out])));
    };
    found.push_back({end(first, first - 1), end(last, last + 1), sign, first, last});
    first = last;
  }
  return found;
}

namespace detail {

inline Region summarise(const Band& band, const VectorRef& null, const TestResult& result,
                        const Vector& weights, const Stretch& stretch) {
  const Index size = stretch.last - stretch.first + 1;
  const auto part = [&](const auto& values) { return values.segment(stretch.first, size); };
  const auto mean = [&](const auto& values) {
    return part(weights).dot(values) / part(weights).sum();
  };
  Index peak = 0;
  part(result.statistics).cwiseAbs().maxCoeff(&peak);
  const double share =
      has_local_guarantee(band.method) ? band.partition.share_of(stretch.start, stretch.stop) : 1;
  return {stretch,
          band.alpha() * share,
          part(result.pvalues).minCoeff(),
          band.grid[stretch.first + peak],
          band.estimate[stretch.first + peak],
          mean(part(band.estimate)),
          mean((part(band.estimate) - part(null)).cwiseQuotient(part(band.deviation)))};
}

inline IntervalTest summarise(const Band& band, const VectorRef& null, const TestResult& result,
                              Index j) {
  const double share = band.partition.shares[j];
  IntervalTest interval{band.partition.knots[j],
                        band.partition.knots[j + 1],
                        share,
                        band.alpha() * (has_local_guarantee(band.method) ? share : 1),
                        not_a_number,
                        false};
  for (Index k = cell_of(band.grid, interval.start);
       k < band.size() && band.grid[k] <= interval.stop; ++k) {
    if (band.grid[k] < interval.start) continue;
    interval.pvalue = std::fmin(interval.pvalue, result.pvalues[k]);
    interval.reject = interval.reject || band.side(k, null[k]) != 0;
  }
  return interval;
}

}  // namespace detail

/// Tests that the parameter equals `null` at every usable point.
inline TestResult test(const Band& band, const VectorRef& null, const Heartbeat& heartbeat = {}) {
  TestResult result;
  result.statistics = statistics(band, null);
  result.pvalues = pvalues(band, null, heartbeat);
  const Vector weights = detail::point_weights(band.grid);
  for (const Stretch& stretch : stretches(band, null)) {
    result.regions.push_back(detail::summarise(band, null, result, weights, stretch));
  }
  for (Index j = 0; j < band.partition.size(); ++j) {
    result.intervals.push_back(detail::summarise(band, null, result, j));
    result.pvalue = std::fmin(result.pvalue, result.intervals.back().pvalue);
  }
  result.reject = !result.regions.empty();
  return result;
}

enum class Verdict { inconclusive, equivalent, different };

namespace detail {
template <>
inline constexpr Names<3> names<Verdict> = {"inconclusive", "equivalent", "different"};
}  // namespace detail

/// At each point: equivalent if the band lies inside +-margin, different if it lies wholly outside.
inline std::vector<Verdict> equivalence(const Band& band, const VectorRef& margin) {
  if (band.alternative != Alternative::two_sided) {
    detail::fail(ErrorCode::unsupported,
                 "equivalence needs both limits; use alternative='two-sided', or "
                 "above and below for a one-sided claim");
  }
  detail::check_length(margin.size(), band.size(), "margin");
  std::vector<Verdict> verdicts;
  for (Index k = 0; k < band.size(); ++k) {
    if (!(margin[k] > 0 && std::isfinite(margin[k]))) {
      detail::fail(ErrorCode::invalid_option, "margin must be positive and finite, got ",
                   margin[k]);
    }
    const bool inside = band.lower[k] > -margin[k] && band.upper[k] < margin[k];
    const bool outside = band.lower[k] > margin[k] || band.upper[k] < -margin[k];
    verdicts.push_back(inside    ? Verdict::equivalent
                       : outside ? Verdict::different
                                 : Verdict::inconclusive);
  }
  return verdicts;
}

}  // namespace fairband
