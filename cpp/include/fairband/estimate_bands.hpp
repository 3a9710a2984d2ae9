// Bands for any estimator that is close to Gaussian, from its covariance, from its standard error
// and roughness, or from replicates of it. Subtract a known bias from the estimate first.
#pragma once

#include <cmath>

#include "fairband/covariance.hpp"
#include "fairband/detail/estimates/covariance.hpp"
#include "fairband/detail/pipeline.hpp"
#include "fairband/detail/samples/residuals.hpp"

namespace fairband {
namespace detail {

/// A standard error from fewer replicates than this is too uncertain to be taken as known.
inline constexpr Index enough_replicates = 50;

/// Checks the arguments that all sources of the spread share, and starts the estimate.
inline Estimate& start_estimate(const VectorRef& value, double df, const Plan& plan,
                                Workspace& workspace) {
  check_honoured(plan.options(), Analysis::estimate_band);
  check_length(value.size(), plan.points(), "estimate");
  if (checked_df(df) < infinity && needs_residuals(plan)) {
    fail(ErrorCode::unsupported, mark::method(plan.options().method),
         " takes the covariance as known, so it cannot honour ", mark::option("df"), "; use ",
         mark::method(Method::fair));
  }
  Estimate& estimate = workspace.buffers.estimate;
  estimate.reset(Design::estimate, plan.points());
  estimate.value = value;
  return estimate;
}

/// The values are checked last, as only the spread says which points are left out.
inline Band finish_estimate(const Plan& plan, Workspace& workspace) {
  constexpr double largest = 1e300;  // It leaves room to add the half width.
  const Estimate& estimate = workspace.buffers.estimate;
  for (Index k = 0; k < estimate.size(); ++k) {
    const double value = estimate.value[k];
    const bool is_left_out = std::isnan(value) && estimate.status[k] == too_few_curves;
    if (is_left_out || std::abs(value) <= largest) continue;
    fail(ErrorCode::invalid_data, "estimate must be finite, but position ", mark::index(k), " is ",
         value, "; to leave a point out, make its variance NaN as well");
  }
  return finish(plan, workspace);
}

/// Standard errors alone serve only a method that needs no correlations, or is given the roughness.
inline void check_standard_errors_suffice(const Plan& plan) {
  const Options& options = plan.options();
  if (needs_residuals(plan)) {
    fail(ErrorCode::unsupported, mark::method(options.method), " needs more than ",
         mark::option("stderr"), "; give ", mark::option("covariance"), " or replicates");
  }
  if (options.known_roughness.size() == 0 && has(options.method, ability::roughness)) {
    fail(ErrorCode::invalid_option, mark::option("stderr"),
         " says nothing about how points are correlated; give ", mark::option("known_roughness"),
         " as an array as well, give ", mark::option("covariance"), " or replicates, or use ",
         mark::method(Method::bonferroni));
  }
}

}  // namespace detail

/// `covariance` is that of the estimate: square, or banded as in covariance.hpp, with NaN for
/// entries that are not known. `df` is infinite if the covariance is taken as known.
inline Band band_from_covariance(const VectorRef& estimate, const Curves& covariance,
                                 const Plan& plan, double df = detail::infinity,
                                 const Heartbeat& heartbeat = {}) {
  Workspace workspace{heartbeat, {}};
  detail::Estimate& out = detail::start_estimate(estimate, df, plan, workspace);
  const detail::CovarianceView view(covariance, plan.points());
  detail::covariance_estimate(view, df, plan.options(), out);
  if (detail::needs_residuals(plan)) {
    workspace.buffers.residuals.curves = detail::factor_of(view, out.standard_error);
  }
  return detail::finish_estimate(plan, workspace);
}

/// Needs Options::known_roughness, if the method uses a roughness. A NaN leaves its point out.
inline Band band_from_standard_error(const VectorRef& estimate, const VectorRef& standard_error,
                                     const Plan& plan, double df = detail::infinity) {
  Workspace workspace;
  detail::Estimate& out = detail::start_estimate(estimate, df, plan, workspace);
  detail::check_standard_errors_suffice(plan);
  detail::check_length(standard_error.size(), plan.points(), "stderr");
  out.correlation.setOnes();
  for (Index k = 0; k < out.size(); ++k) {
    const double error = standard_error[k];
    if (error < 0 || error > detail::max_value) {
      detail::fail(ErrorCode::invalid_data, "stderr must be finite and not negative, but position ",
                   detail::mark::index(k), " is ", error);
    }
    detail::set_point(out, k, !std::isnan(error), error * error, df);
  }
  return detail::finish_estimate(plan, workspace);
}

/// The rows of `replicates` vary as the estimate does: bootstrap or posterior draws, say.
inline Band band_from_replicates(const VectorRef& estimate, const Curves& replicates,
                                 const Plan& plan, double df = detail::infinity,
                                 const Heartbeat& heartbeat = {}) {
  Workspace workspace{heartbeat, {}};
  detail::Estimate& out = detail::start_estimate(estimate, df, plan, workspace);
  const Index count = replicates.rows();
  detail::check_points(replicates, plan.points(), "replicates");
  detail::check_curve_count(count, "replicates");
  detail::check_values(replicates, "replicates", /*allow_missing=*/false);
  if (df == detail::infinity && count < detail::enough_replicates) {
    out.doubts.few_replicates = count;
  }

  Moments moments;
  moments.assign(replicates);
  const double weight = 1 / detail::real(count - 1);
  for (Index k = 0; k < out.size(); ++k) {
    detail::set_point(out, k, /*covered=*/true, moments.scatter(k) * weight, df);
  }
  detail::set_correlations(out, out.standard_error,
                           [&](Index k, Index lag) { return moments.cross(k, lag) * weight; });
  if (detail::needs_residuals(plan)) {
    Matrix& residuals = workspace.buffers.residuals.curves;
    residuals.resize(count, plan.points());
    detail::write_residuals(replicates, moments, weight, 0, residuals);
  }
  return detail::finish_estimate(plan, workspace);
}

/// The critical value at each grid point, for the plan's Options::known_roughness.
inline Vector critical_values(const Plan& plan, double df = detail::infinity) {
  return band_from_standard_error(Vector::Zero(plan.points()), Vector::Ones(plan.points()), plan,
                                  df)
      .critical;
}

/// The band that steps would give in place of this one's threshold, by Method::fair or
/// Method::bonferroni. The band must rest on a law.
inline Band with_steps(Band band, Method method) {
  const bool gives_steps = method == Method::fair || method == Method::bonferroni;
  if (!gives_steps || !detail::has(band.method, detail::ability::law)) {
    detail::fail(ErrorCode::unsupported, "steps by ", detail::mark::method(method),
                 " cannot replace those of ", detail::mark::method(band.method));
  }
  detail::Mesh mesh;
  band.method = method;
  detail::solve_by_law(Shape::step, mesh, band);
  detail::set_limits(band);
  return band;
}

/// The band that Options::tight would give in place of this one, which must be of Method::fair. For
/// two groups with holes that is approximate, since a band does not keep their counts.
inline Band tightened(Band band) {
  if (band.method != Method::fair) {
    detail::fail(ErrorCode::unsupported, "only a band of ", detail::mark::method(Method::fair),
                 " can be tightened afterwards; make it anew with ",
                 detail::mark::flag("tight", true));
  }
  if (band.tight_df > 0 && !band.tight) {
    double largest_df = 0;
    for (Index k = 0; k < band.size(); ++k) {
      if (band.is_usable(k)) largest_df = std::max(largest_df, band.local_df[k]);
    }
    const double gain = band.tight_df / largest_df;
    const bool is_complete = largest_df == band.df;
    if (gain > 1 || is_complete) {
      band.local_df *= gain;
      band.df *= gain;
    }
  }
  band.tight = true;
  detail::Mesh mesh;
  detail::solve_by_law(band.threshold.shape, mesh, band);
  detail::set_limits(band);
  return band;
}

}  // namespace fairband
