// Adjusted p-values: at each point, the level alpha at which the band starts to exclude the null.
#pragma once

#include <vector>

#include "fairband/detail/band_law.hpp"
#include "fairband/detail/inference/decision.hpp"
#include "fairband/detail/scales.hpp"
#include "fairband/gamma.hpp"

namespace fairband {

/// (estimate - null) / standard_error, or for Cohen's d and a correlation the t statistic with the
/// same tail. NaN at unusable points.
inline Vector statistics(const Band& band, const VectorRef& null) {
  band.check_curve(null, "null");
  const detail::ScaleMap scale = detail::scale_of(band);
  Vector values(band.size());
  for (Index k = 0; k < band.size(); ++k) {
    values[k] = band.is_usable(k) ? scale.statistic(band, k, null[k]) : detail::not_a_number;
  }
  return values;
}

namespace detail {

inline Gaps gaps_of(const Band& band, const VectorRef& curve) {
  Gaps gaps(band.size());
  gaps.has_lines = !band.doubts.independent_points || band.method != Method::bonferroni;
  for (Index k = 0; k < band.size(); ++k) {
    if (!band.is_usable(k)) continue;
    gaps.above[k] = band.lower[k] - curve[k];
    gaps.below[k] = curve[k] - band.upper[k];
  }
  return gaps;
}

/// At another level an ellipsoid keeps its form, and only its radius changes.
inline void pvalues_by_ellipsoid(const Band& band, const std::vector<TestedPoint>& points,
                                 Vector& pvalues) {
  const double squared_radius = gamma_quantile(band.gamma_shape, band.alpha());
  for (const TestedPoint& point : points) {
    const double ratio = point.height / band.critical[point.index];
    pvalues[point.index] = gamma_tail(band.gamma_shape, squared_radius * square(ratio));
  }
}

inline PValueRule rule_of(const Band& band, const Heartbeat& heartbeat) {
  return [&band, &heartbeat](const std::vector<TestedPoint>& points, Vector& pvalues) {
    const Budget budget = budget_of(band);
    if (has(band.method, ability::law)) {
      Mesh mesh;
      with_problem(band, mesh, [&](const Problem& problem) {
        pvalues_by_law(problem, budget, band.threshold, points, heartbeat, pvalues);
      });
    } else if (has(band.method, ability::ranks)) {
      const Ranking ranking{band.maxima.rows(), band.exhaustive, budget.tails};
      pvalues_by_draws(band.maxima, band.draw_levels, ranking, band.partition, points, pvalues);
    } else {
      pvalues_by_ellipsoid(band, points, pvalues);
    }
  };
}

inline bool lies_on_tested_side(double statistic, Alternative alternative) {
  if (statistic > 0) return alternative != Alternative::less;
  return statistic < 0 && alternative != Alternative::greater;
}

/// It refers to the band and to the heartbeat, which must outlive it.
inline Comparison compare_with_null(const Band& band, const VectorRef& null,
                                    const Vector& statistics, const Heartbeat& heartbeat) {
  Comparison comparison{
      band.grid, band.partition,          band.method, budget_of(band), gaps_of(band, null),
      {},        rule_of(band, heartbeat)};
  const ScaleMap scale = scale_of(band);
  for (Index k = 0; k < band.size(); ++k) {
    if (!lies_on_tested_side(statistics[k], band.alternative)) continue;
    comparison.add_point(k, height_of(band, k, scale.critical_value(band, k, statistics[k])));
  }
  return comparison;
}

}  // namespace detail

/// The adjusted p-value at each point; NaN at unusable points. It is at most the band's alpha
/// exactly where the band excludes the null. A one-sided p-value above 0.5 is given as 1, and one
/// below about 1e-280 may be given as 0.
inline Vector pvalues(const Band& band, const VectorRef& null, const Heartbeat& heartbeat = {}) {
  return detail::adjusted_pvalues(
      detail::compare_with_null(band, null, statistics(band, null), heartbeat));
}

}  // namespace fairband
