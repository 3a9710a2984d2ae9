// The one way through: estimate -> roughness -> threshold -> band.
#pragma once

#include "fairband/detail/band_law.hpp"
#include "fairband/detail/estimates/roughness.hpp"
#include "fairband/detail/samples/effect_size.hpp"
#include "fairband/detail/samples/independent_points.hpp"
#include "fairband/detail/samples/skew.hpp"
#include "fairband/detail/scales.hpp"
#include "fairband/detail/thresholds/conformal.hpp"
#include "fairband/detail/thresholds/ellipsoid.hpp"
#include "fairband/detail/thresholds/resampling.hpp"
#include "fairband/plan.hpp"

namespace fairband::detail {

inline bool needs_residuals(const Plan& plan) {
  return has(plan.options().method, ability::residuals);
}

/// A result keeps the options that testing it later depends on.
inline void record_plan(const Plan& plan, Band& band) {
  const Options& options = plan.options();
  band.grid = plan.grid();
  band.partition = plan.partition();
  band.confidence_level = options.confidence_level;
  band.alternative = options.alternative;
  band.method = options.method;
  band.dist = options.dist.value_or(Dist::student);
  band.law = options.law;
  band.tight = is_tight(options);
}

/// Independent points share the level evenly, unless the options give a partition.
inline void switch_to_bonferroni(const Plan& plan, Band& band) {
  const Options& options = plan.options();
  band.method = Method::bonferroni;
  if (options.intervals || options.knots.size() > 0 || options.shares.size() > 0) return;
  Options undivided;
  undivided.intervals = 1;
  band.partition = make_partition(plan.grid(), undivided);
}

/// For the methods that rank a statistic among maxima.
inline Ranking set_maxima(const Options& options, Residuals& residuals, const Heartbeat& heartbeat,
                          Band& band) {
  if (options.method == Method::conformal) {
    return conformal_maxima(residuals.curves, band.curves, band.alternative, band.grid,
                            band.partition, band.alpha(), band.maxima);
  }
  const Resampling resampling(options, residuals.curves.rows(), band.partition, budget_of(band));
  for (Index k = 0; k < band.size(); ++k) {
    column(residuals.curves, k) *= band.is_usable(k) ? 1 / band.standard_error[k] : 0;
  }
  resampling.draw(residuals, band.grid, band.partition, heartbeat, band.maxima);
  return resampling.ranking();
}

inline void set_critical_values(const Options& options, Workspace& workspace) {
  Buffers& buffers = workspace.buffers;
  Band& band = buffers.estimate;
  if (has(options.method, ability::law)) {
    solve_by_law(options.shape, buffers.mesh, band);
  } else if (has(options.method, ability::ranks)) {
    const Ranking ranking = set_maxima(options, buffers.residuals, workspace.heartbeat, band);
    band.exhaustive = ranking.exhaustive;
    record_spending(solve_by_ranks(band.maxima, ranking, band.partition, budget_of(band),
                                   band.draw_levels, band.threshold),
                    band);
    band.threshold.evaluate(band.partition.knots, band.grid, band.critical);
  } else {
    band.gamma_shape = solve_ellipsoid(buffers.residuals.curves, band.grid, buffers.estimate,
                                       band.alpha(), band.critical);
    // The critical values of an ellipsoid follow no line, so its threshold only bounds them.
    band.threshold.reset(Shape::step, 1);
    band.threshold.start[0] = band.threshold.stop[0] = band.critical.maxCoeff();
  }
}

/// Whether a limit is too short by more than is harmless, for want of this bend. A bend of a
/// lengthens a limit at the critical value u by about a u / 2 of itself.
inline bool falls_short(const Band& band, double bend) {
  if (bend == 0) return false;
  double sum = 0;
  double points = 0;
  for (Index k = 0; k < band.size(); ++k) {
    if (!band.is_usable(k)) continue;
    sum += band.critical[k];
    points += 1;
  }
  return bend * sum / points / 2 > harmless_shortfall;
}

/// Completes the estimate in the workspace to a band.
inline const Band& finish(const Plan& plan, Workspace& workspace) {
  Estimate& band = workspace.buffers.estimate;
  check_some_usable(band);
  record_plan(plan, band);
  if (takes_bonferroni(plan.options(), band)) switch_to_bonferroni(plan, band);
  band.estimate = band.value;
  band.df = smallest_df(band, everywhere);
  set_roughness(plan.grid(), plan.options(), band, band.roughness);
  if (band.is_effect_size()) roughen_for_effect_size(band, band.roughness);
  set_critical_values(plan.options(), workspace);
  set_limits(band);
  band.doubts.skewed = falls_short(band, band.neglected_bend);
  return band;
}

}  // namespace fairband::detail
