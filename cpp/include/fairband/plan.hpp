// The one way through: estimate -> roughness -> threshold -> band.
#pragma once

#include <cmath>
#include <utility>

#include "fairband/narrowest.hpp"
#include "fairband/resampling.hpp"
#include "fairband/roughness.hpp"
#include "fairband/samples.hpp"
#include "fairband/spectrum.hpp"

namespace fairband {

/// A grid and options, checked once. It never changes, so threads can share it.
class Plan {
 public:
  explicit Plan(Vector grid, Options options = {})
      : grid_(std::move(grid)), options_(std::move(options)) {
    detail::check_grid(grid_);
    detail::check(options_);
    if (options_.known_roughness.size() > 0)
      detail::check_roughness(options_.known_roughness, grid_);
    partition_ = make_partition(grid_, options_);
  }

  const Vector& grid() const { return grid_; }
  const Options& options() const { return options_; }
  const Partition& partition() const { return partition_; }
  Index points() const { return grid_.size(); }

 private:
  Vector grid_;
  Options options_;
  Partition partition_;
};

namespace detail {

struct Buffers {
  Moments first, second;
  Estimate estimate;
  Residuals residuals;
  Vector lengths;
  Mesh mesh;
  Band band;
};

}  // namespace detail

/// The buffers of one thread. A band returned by reference lives here until the next call. After
/// the first call, fair bands of one or two samples of the same shape allocate nothing.
struct Workspace {
  Heartbeat heartbeat;  ///< optional; called between blocks of resamples
  detail::Buffers buffers;
};

namespace detail {

inline bool needs_residuals(const Plan& plan) {
  return resamples(plan.options().method) || plan.options().method == Method::ellipsoid;
}

inline void check_some_usable(const Estimate& estimate) {
  if ((estimate.status.array() == usable).any()) return;
  if ((estimate.status.array() == no_spread).any()) {
    fail(ErrorCode::too_little_data,
         "no usable point: the spread is nil wherever there is enough data. "
         "The curves are identical, fit the model exactly, or differ by less than 1e-145");
  }
  fail(
      ErrorCode::too_little_data,
      estimate.design == Design::difference
          ? "no usable point: x and y have no stretch in common that min_count curves of each cover"
          : "no usable point: none is covered by min_count curves",
      "; lower min_count (default 5) or use a coarser grid");
}

/// The threshold of a method that solves an equation. Needs the band's partition and roughness.
template <class Law>
void solve(const Law& law, std::optional<Shape> shape, Mesh& mesh, Band& band) {
  const double budget = band.alpha() / tails(band.alternative);
  Threshold& threshold = band.threshold;
  mesh.assign(band.grid, band.roughness, band.partition.knots);
  if (band.method == Method::pointwise) {
    threshold.reset(Shape::linear, 1);
    threshold.start[0] = threshold.stop[0] = constant_height(law, 0, budget);
  } else if (band.method == Method::narrowest) {
    solve_narrowest(law, mesh, knot_costs(band.grid, band.standard_error, band.partition.knots),
                    budget, threshold);
  } else {
    solve_fair(law, mesh, band.partition, budget, shape, threshold);
    band.price_of_fairness = tails(band.alternative) * unspent_budget(law, threshold);
  }
  require_finite(threshold);
}

inline void carry_to_local_df(Band& band) {
  const StudentT smallest(band.df);
  double height = not_a_number;
  double tail = 0;
  for (Index k = 0; k < band.size(); ++k) {
    if (!band.is_usable(k) || band.local_df[k] == band.df) continue;
    if (band.critical[k] != height) tail = smallest.tail(height = band.critical[k]);
    band.critical[k] = StudentT(band.local_df[k]).quantile(tail);
  }
}

inline void set_limits(Band& band) {
  const auto half_width = band.critical.array() * band.standard_error.array();
  band.lower = band.estimate.array() - half_width;
  band.upper = band.estimate.array() + half_width;
  if (band.alternative == Alternative::two_sided) return;
  const bool greater = band.alternative == Alternative::greater;
  for (Index k = 0; k < band.size(); ++k) {
    if (band.status[k] == too_few_curves) continue;
    (greater ? band.upper : band.lower)[k] = greater ? infinity : -infinity;
  }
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

/// The band of the estimate in the workspace.
inline const Band& finish(const Plan& plan, Workspace& workspace) {
  const Options& options = plan.options();
  Buffers& buffers = workspace.buffers;
  Band& band = buffers.band;
  check_some_usable(buffers.estimate);
  describe(plan, buffers.estimate, band);
  if (options.known_roughness.size() > 0) {
    band.roughness = options.known_roughness;
  } else {
    roughness_of(plan.grid(), options.roughness.value_or(Roughness::central), buffers.estimate,
                 band.roughness);
  }

  if (options.method == Method::ellipsoid) {
    ellipsoid(buffers.residuals, band);
  } else {
    if (resamples(options.method)) {
      resample(buffers.residuals, options, workspace.heartbeat, band);
    } else {
      with_law(band.law, band.dist, band.df,
               [&](const auto& law) { solve(law, options.shape, buffers.mesh, band); });
    }
    band.threshold.evaluate(band.partition.knots, band.grid, band.critical);
    if (follows_local_df(band)) carry_to_local_df(band);
  }
  set_limits(band);
  return band;
}

/// Refuses the options that only samples of curves can honour.
inline void check_design_honours(const Plan& plan, Design design) {
  const Options& options = plan.options();
  const auto refuse = [&](bool given, const char* what) {
    if (given) fail(ErrorCode::unsupported, name_of(design), "_band cannot honour ", what);
  };
  refuse(options.fragments == Fragments::paper,
         "fragments='paper', which is for means and their differences");
  refuse(options.method == Method::multiplier,
         "method='multiplier', which is for means and their differences; use method='fair'");
  refuse(design == Design::estimate && options.min_count, "min_count, as it sees no curves");
}

}  // namespace detail
}  // namespace fairband
