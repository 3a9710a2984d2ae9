// The one way through: estimate -> roughness -> threshold -> band.
#pragma once

#include "fairband/detail/band_scale.hpp"
#include "fairband/detail/designs/roughness.hpp"
#include "fairband/detail/thresholds/ellipsoid.hpp"
#include "fairband/detail/thresholds/resampling.hpp"
#include "fairband/plan.hpp"

namespace fairband::detail {

inline bool needs_residuals(const Plan& plan) {
  return has(plan.options().method, ability::residuals);
}

/// Refuses the options that only samples of curves can honour.
inline void check_design_honours(const Plan& plan, Design design) {
  const Options& options = plan.options();
  const auto refuse = [&](bool given, auto... what) {
    if (given) fail(ErrorCode::unsupported, name_of(design), "_band cannot honour ", what...);
  };
  refuse(options.fragments == Fragments::paper,
         "fragments='paper', which is for means and their differences");
  refuse(!has(options.method, ability::models), "method='", name_of(options.method),
         "', which is for means and their differences; use method='fair'");
  refuse(design == Design::estimate && options.min_count, "min_count, as it sees no curves");
}

inline void describe(const Plan& plan, const Estimate& estimate, Band& band) {
  const Options& options = plan.options();
  band.grid = plan.grid();
  band.partition = plan.partition();
  band.confidence_level = options.confidence_level;
  band.alternative = options.alternative;
  band.method = options.method;
  band.dist = options.dist.value_or(Dist::student);
  band.law = options.law;
  band.estimate = estimate.value;
  band.standard_error = estimate.standard_error;
  band.local_df = estimate.df;
  band.deviation = estimate.deviation;
  band.status = estimate.status;
  band.df = smallest_df(estimate, everywhere);
  band.design = estimate.design;
  band.curves = estimate.curves;
  band.dropped = estimate.dropped;
  band.price_of_fairness = band.gamma_shape = 0;
  band.exhaustive = false;
  band.maxima.resize(0, 0);
}

inline void threshold_by_resampling(const Options& options, Residuals& residuals,
                                    const Heartbeat& heartbeat, Band& band) {
  const Resampling resampling(options, residuals.curves.rows(), band.partition, budget_of(band));
  for (Index k = 0; k < band.size(); ++k) {
    residuals.curves.col(k) *= band.is_usable(k) ? 1 / band.standard_error[k] : 0;
  }
  resampling.draw(residuals, band.grid, band.partition, heartbeat, band.maxima);
  band.exhaustive = resampling.ranking().exhaustive;
  band.price_of_fairness =
      solve_maxima(band.maxima, resampling.ranking(), band.partition, band.alpha(), band.threshold);
}

inline void set_critical_values(const Options& options, Workspace& workspace) {
  Buffers& buffers = workspace.buffers;
  Band& band = buffers.band;
  if (options.method == Method::ellipsoid) {  // Its critical values follow no line.
    band.gamma_shape = solve_ellipsoid(buffers.residuals.curves, band.grid, buffers.estimate,
                                       band.alpha(), band.critical);
    band.threshold.reset(Shape::step, 1);
    band.threshold.start[0] = band.threshold.stop[0] = band.critical.maxCoeff();
    return;
  }
  if (resamples(options.method)) {
    threshold_by_resampling(options, buffers.residuals, workspace.heartbeat, band);
  } else {
    with_problem(band, buffers.mesh, [&](const Problem& problem) {
      band.price_of_fairness = solve(problem, budget_of(band), options.shape, band.threshold);
    });
  }
  band.threshold.evaluate(band.partition.knots, band.grid, band.critical);
  if (follows_local_df(band)) carry_to_local_df(band);
}

/// The band of the estimate in the workspace.
inline const Band& finish(const Plan& plan, Workspace& workspace) {
  const Options& options = plan.options();
  Estimate& estimate = workspace.buffers.estimate;
  Band& band = workspace.buffers.band;
  check_some_usable(estimate);
  describe(plan, estimate, band);
  if (options.known_roughness.size() > 0) {
    band.roughness = options.known_roughness;
  } else {
    roughness_of(plan.grid(), options.roughness.value_or(Roughness::central), estimate,
                 band.roughness);
  }
  set_critical_values(options, workspace);
  set_limits(band);
  return band;
}

}  // namespace fairband::detail
