// What every design produces, and all that the rest of the library knows of it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <type_traits>

#include "fairband/band.hpp"

namespace fairband::detail {

/// A band in the making. A design fills in the fields that describe its estimate, and `finish`
/// adds the threshold and the limits in place. So a new field of Band needs no copying.
struct Estimate : Band {
  Vector value;        ///< It becomes Band::estimate.
  Matrix correlation;  ///< That of point k with k + 1 and with k + 2.
  /// The correlations are pairwise estimates: only lag 1 is set, and it may exceed 1.
  bool pairwise = false;
  /// The bend that the limits would need but do not get, if the skew is beyond chance.
  double neglected_bend = 0;
  std::array<Vector, 2> scratch;  ///< A design may use these as it likes.

  /// Forgets the last estimate, but keeps its memory.
  void reset(Design new_design, Index points) {
    each_field(static_cast<Band&>(*this), [](const Field& /*field*/, auto& member) {
      if constexpr (std::is_arithmetic_v<std::decay_t<decltype(member)>>) member = {};
    });
    design = new_design;
    stated_estimand = Estimand::curve;
    relation = Relation::none;
    doubts = {};
    pairwise = false;
    neglected_bend = 0;
    effect_scale.resize(0);
    maxima.resize(0, 0);
    draw_levels.resize(0);
    for (Vector* values : {&grid, &value, &standard_error, &local_df}) values->resize(points);
    for (Vector& values : scratch) values.resize(points);
    deviation.setConstant(points, not_a_number);
    status.resize(points);
    correlation.setZero(points, 2);
  }

  void forget_skew() {
    for (Vector* values : {&skewness, &bend_lower, &bend_upper}) values->resize(0);
  }

  /// Like is_usable, for a neighbour that may lie past either end of the grid.
  bool has_usable(Index k) const { return k >= 0 && k < size() && is_usable(k); }
};

/// Residual curves, scaled so that curves' * curves is the covariance of the estimate. Only the
/// methods with ability::residuals need them. For Method::conformal they are its scores.
struct Residuals {
  Matrix curves;
  /// The multiplier band studentises each draw anew, and for that it must tell the groups apart.
  /// This many rows belong to the first group, and any others to the second.
  Index first_group = 0;
  /// The factor by which the sum of each group's rows enters the estimate of a draw.
  std::array<double, 2> gain = {0, 0};
};

/// The conformal score that stands for infinity on both sides, and can still be stored.
inline constexpr double unbounded_score = 1e100;

inline constexpr Index default_min_count = 5;

/// How many of a group's curves must cover a point for it to be usable.
inline double needed_count(const Options& options, Index curves) {
  return real(options.min_count.value_or(std::min(default_min_count, curves)));
}

/// `spread` is a variance or a standard error.
inline PointStatus status_of(bool covered, double spread) {
  if (!covered) return too_few_curves;
  return spread > 0 ? usable : no_spread;
}

/// Marks point k as covered by too few curves.
inline void set_uncovered(Estimate& estimate, Index k) {
  estimate.status[k] = too_few_curves;
  estimate.standard_error[k] = not_a_number;
  estimate.local_df[k] = not_a_number;
}

/// Sets the status, standard error and df of point k. Its variance and df are read only if enough
/// curves cover it.
inline void set_point(Estimate& estimate, Index k, bool covered, double variance, double df) {
  if (!covered) {
    set_uncovered(estimate, k);
    return;
  }
  estimate.status[k] = status_of(covered, variance);
  estimate.standard_error[k] = std::sqrt(variance);
  estimate.local_df[k] = df;
}

/// Sets the status of every point from `covered(k)`, once the standard errors and df are set.
template <class Covered>
void set_statuses(Estimate& estimate, Covered&& covered) {
  // The compiler must assume that storing a byte changes any member, so it gets local copies.
  double* const errors = estimate.standard_error.data();
  double* const dfs = estimate.local_df.data();
  std::uint8_t* const statuses = estimate.status.data();
  const Index points = estimate.size();
  for (Index k = 0; k < points; ++k) {
    const PointStatus status = status_of(covered(k), errors[k]);
    statuses[k] = status;
    if (status == too_few_curves) {
      errors[k] = not_a_number;
      dfs[k] = not_a_number;
    }
  }
}

/// Sets the correlations between usable points from `covariance(k, lag)` and the standard
/// deviations that go with it.
template <class Covariance, class Deviations>
void set_correlations(Estimate& estimate, const Deviations& deviations, Covariance&& covariance) {
  const Index last_lag = estimate.pairwise ? 1 : 2;
  for (Index lag = 1; lag <= last_lag; ++lag) {
    for (Index k = 0; k + lag < estimate.size(); ++k) {
      if (!estimate.is_usable(k) || !estimate.is_usable(k + lag)) continue;
      estimate.correlation(k, lag - 1) = covariance(k, lag) / (deviations(k) * deviations(k + lag));
    }
  }
}

/// Selects every point, for the functions that take an `among`.
inline constexpr auto everywhere = [](Index /*k*/) { return true; };

/// The smallest df at the usable points for which `among(k)` holds; infinite if there are none.
template <class Among>
double smallest_df(const Estimate& estimate, Among&& among) {
  double smallest = infinity;
  for (Index k = 0; k < estimate.size(); ++k) {
    if (estimate.is_usable(k) && among(k)) smallest = std::min(smallest, estimate.local_df[k]);
  }
  return smallest;
}

inline void check_some_usable(const Estimate& estimate) {
  if (some(estimate.status, equal_to(usable))) return;
  if (some(estimate.status, equal_to(no_spread))) {
    fail(ErrorCode::too_little_data,
         "no usable point: the spread is nil wherever there is enough data. "
         "The curves are identical, fit the model exactly, or differ by less than 1e-145");
  }
  const NotePiece min_count = mark::option("min_count");
  const Note cause =
      estimate.design == Design::difference
          ? phrase({"x and y have no stretch in common that ", min_count, " curves of each cover"})
          : phrase({"none is covered by ", min_count, " curves"});
  fail(ErrorCode::too_little_data, "no usable point: ", cause, "; lower ", min_count, " (default ",
       default_min_count, ") or use a coarser grid");
}

inline void require_complete(bool complete) {
  if (complete) return;
  fail(ErrorCode::unsupported,
       "the resampling and ellipsoid methods need complete curves, but some cells are missing; "
       "use ",
       mark::method(Method::fair));
}

}  // namespace fairband::detail
