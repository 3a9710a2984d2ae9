// A band, estimate +- critical * standard_error unless skew bends it, with all that is needed to
// test it later.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "fairband/detail/thresholds/budget.hpp"
#include "fairband/doubts.hpp"
#include "fairband/estimate.hpp"
#include "fairband/record.hpp"
#include "fairband/threshold.hpp"

namespace fairband {
namespace detail {

/// How many standard errors a height reaches on a side that bends by `bend`. Rounding never lets a
/// bend shorten a limit.
inline double bent(double height, double bend) {
  return bend > 0 ? std::max(std::expm1(bend * height) / bend, height) : height;
}

/// The inverse of `bent`.
inline double unbent(double distance, double bend) {
  return bend > 0 ? std::log1p(bend * distance) / bend : distance;
}

/// How many standard errors a height reaches from a correlation r down towards -1. The standard
/// error is (1 - r^2) / sqrt(df), and the limit is that of FisherScale.
inline double reach_below_correlation(double height, double r, double df) {
  const double least_significant = height / std::sqrt(df + square(height));
  return std::sqrt(df) * least_significant / (1 - r * least_significant);
}

}  // namespace detail

struct Band {
  // One value for each grid point.
  Vector grid, estimate, standard_error, lower, upper, critical, roughness;
  Vector local_df;
  Vector deviation;  ///< of single curves, for Cohen's d; NaN if the design has none
  PointStatuses status;

  Partition partition;
  Threshold threshold;           ///< at `df`; `critical` carries its tail probability to `local_df`
  double df = detail::infinity;  ///< the smallest at a usable point
  double confidence_level = 0.95;
  /// The part of 1 - confidence_level that sharing it out leaves unspent.
  double price_of_fairness = 0;
  Alternative alternative = Alternative::two_sided;
  Method method = Method::fair;
  Dist dist = Dist::student;
  AnyLaw law;  ///< if set, it stands in for `dist`
  Design design = Design::estimate;
  Index curves = 0;   ///< that went into the band; 0 if not known
  Index dropped = 0;  ///< curves without any value

  Matrix maxima;            ///< resampling, conformal: the sorted maxima, a column an interval
  bool exhaustive = false;  ///< resampling: the draws are all the sign patterns
  double gamma_shape = 0;   ///< ellipsoid: the shape of the law of the squared radius

  /// The adjusted skewness of the curves, their differences or their residuals at each point. For
  /// two samples it is that of x minus that of y, each times the cube of its part of the standard
  /// error. Empty if it was not sought.
  Vector skewness;
  /// With Options::skew, the a of each limit: it lies (exp(a critical) - 1) / a standard errors
  /// from the estimate. Otherwise empty.
  Vector bend_lower, bend_upper;
  Doubts doubts;

  Index second_curves = 0;  ///< Of `curves`, those in the second of two groups; 0 if not known.
  bool pooled = false;      ///< Whether the two groups' variances were pooled.
  double bandwidth = 0;     ///< Of the kernel that smoothed sparse visits; 0 for other bands.
  /// For Cohen's d, what turns it into a t statistic at each point. Otherwise empty.
  Vector effect_scale;

  /// Every design states it, or its `relation`. Read it through `estimand()`.
  std::optional<Estimand> stated_estimand{};

  bool tight = false;      ///< See Options::tight.
  double tight_alpha = 0;  ///< For a tight band, `shared_alpha()`; otherwise 0.
  /// For Welch's two groups, the df that a tight band has, or would have, where all curves are
  /// seen; otherwise 0.
  double tight_df = 0;
  /// For a tight band that ranks maxima: the lowest shared level at which each draw exceeds the
  /// threshold somewhere, sorted. Otherwise empty.
  Vector draw_levels{};

  Relation relation = Relation::none;
  Index covariates = 0;  ///< How many a slope or a correlation is adjusted for.

  Estimand estimand() const {
    if (relation == Relation::slope) return Estimand::slope;
    if (relation == Relation::correlation) return Estimand::correlation;
    if (stated_estimand) return *stated_estimand;
    // The band was assembled from stored parts, which show the estimand only by what they hold.
    if (effect_scale.size() > 0) return Estimand::cohens_d;
    return bandwidth > 0 ? Estimand::smoothed_curve : Estimand::curve;
  }

  bool is_effect_size() const { return estimand() == Estimand::cohens_d; }
  bool is_relation() const { return relation != Relation::none; }
  bool is_correlation() const { return relation == Relation::correlation; }
  bool is_bent() const { return bend_lower.size() > 0; }

  Scale scale() const {
    if (is_effect_size()) return Scale::noncentral_t;
    if (is_correlation()) return Scale::fisher_z;
    return is_bent() ? Scale::bent : Scale::plain;
  }

  /// How many standard errors the lower limit lies from the estimate at point k. For the open side
  /// of a one-sided band it is where the limit would lie.
  double critical_lower(Index k) const {
    if (is_correlation() && is_usable(k))
      return detail::reach_below_correlation(critical[k], estimate[k], local_df[k]);
    if (is_effect_size() && alternative != Alternative::less)
      return (estimate[k] - lower[k]) / standard_error[k];
    return is_bent() ? detail::bent(critical[k], bend_lower[k]) : critical[k];
  }

  /// The same for the upper limit.
  double critical_upper(Index k) const {
    if (is_correlation() && is_usable(k))
      return detail::reach_below_correlation(critical[k], -estimate[k], local_df[k]);
    if (is_effect_size() && alternative != Alternative::greater)
      return (upper[k] - estimate[k]) / standard_error[k];
    return is_bent() ? detail::bent(critical[k], bend_upper[k]) : critical[k];
  }

  Index size() const { return grid.size(); }
  double alpha() const { return 1 - confidence_level; }
  /// The level that the intervals share: alpha, or for a tight band more.
  double shared_alpha() const { return std::max(alpha(), tight_alpha); }
  bool is_usable(Index k) const { return status[k] == usable; }

  /// Whether the band lies above (+1) or below (-1) `value` at point k; 0 if it holds the value
  /// or the point is not usable.
  int side(Index k, double value) const {
    if (!is_usable(k)) return 0;
    if (lower[k] > value) return 1;
    return upper[k] < value ? -1 : 0;
  }

  /// Checks a curve that the band is to be compared with.
  void check_curve(const VectorRef& curve, const char* name) const {
    detail::check_length(curve.size(), size(), name);
    for (Index k = 0; k < size(); ++k) {
      if (std::isfinite(curve[k]) || !is_usable(k)) continue;
      detail::fail(ErrorCode::invalid_data, detail::mark::option(name),
                   " must be finite, but position ", detail::mark::index(k), " is ", curve[k],
                   "; to pass over a point, put the band's estimate there");
    }
  }

  /// Whether the curve lies inside at every usable point.
  bool contains(const VectorRef& curve) const {
    check_curve(curve, "curve");
    for (Index k = 0; k < size(); ++k) {
      if (side(k, curve[k]) != 0) return false;
    }
    return true;
  }

  /// The confidence level over the intervals that cover [start, stop] (Proposition 3.2).
  double local_level(double start, double stop) const {
    if (!has_local_guarantee(method)) {
      detail::fail(ErrorCode::unsupported, detail::mark::method(method), " has no local level: ",
                   detail::has(method, detail::ability::simultaneous)
                       ? "it controls false positives over the whole domain only, and may spend "
                         "them anywhere"
                       : "it holds at single points only",
                   "; use ", detail::mark::method(Method::fair), " for local claims");
    }
    start = detail::snapped(start, partition.knots);
    stop = detail::snapped(stop, partition.knots);
    const bool in_order = grid[0] <= start && start <= stop && stop <= detail::last(grid);
    if (!in_order) {
      detail::fail(ErrorCode::invalid_option,
                   "start and stop must be in order within the grid's range, ", grid[0], " to ",
                   detail::last(grid), "; got ", start, " and ", stop);
    }
    return 1 - detail::local_alpha(alpha(), shared_alpha(), partition.share_of(start, stop));
  }

  /// Checks a band that was assembled from stored parts, so that using it is safe.
  void validate() const;
};

template <>
struct RecordOf<Band> {
  /// In the order of the stored format.
  template <class Self, class Visit>
  static void fields(Self& band, Visit&& visit) {
    visit(Field("design"), band.design);
    visit(Field("method"), band.method);
    visit(Field("dist"), band.dist);
    visit(Field("alternative"), band.alternative);
    visit(Field("shape"), band.threshold.shape);
    visit(Field("confidence_level"), band.confidence_level);
    visit(Field("df"), band.df);
    visit(Field("price_of_fairness"), band.price_of_fairness);
    visit(Field("n_curves"), band.curves);
    visit(Field("n_dropped").internal(), band.dropped);
    visit(Field("knots"), band.partition.knots);
    visit(Field("shares"), band.partition.shares);
    visit(Field("start_heights", Extent::intervals).internal(), band.threshold.start);
    visit(Field("stop_heights", Extent::intervals).internal(), band.threshold.stop);
    visit(Field("grid", Extent::points), band.grid);
    visit(Field("estimate", Extent::points), band.estimate);
    visit(Field("stderr", Extent::points), band.standard_error);
    visit(Field("lower", Extent::points), band.lower);
    visit(Field("upper", Extent::points), band.upper);
    visit(Field("critical", Extent::points), band.critical);
    visit(Field("roughness", Extent::points), band.roughness);
    visit(Field("local_df", Extent::points), band.local_df);
    visit(Field("deviation", Extent::points).internal(), band.deviation);
    visit(Field("status", Extent::points).internal(), band.status);
    visit(Field("gamma_shape").internal(), band.gamma_shape);
    visit(Field("exhaustive").internal(), band.exhaustive);
    visit(Field("maxima").internal(), band.maxima);
    visit(Field("skewness", Extent::points_or_none).since(2), band.skewness);
    visit(Field("bend_lower", Extent::points_or_none).internal().since(2), band.bend_lower);
    visit(Field("bend_upper", Extent::points_or_none).internal().since(2), band.bend_upper);
    visit(Field("n_second").internal().since(2), band.second_curves);
    visit(Field("pooled").internal().since(2), band.pooled);
    visit(Field("bandwidth").since(2), band.bandwidth);
    visit(Field("effect_scale", Extent::points_or_none).internal().since(2), band.effect_scale);
    visit(Field("tight").since(3), band.tight);
    visit(Field("tight_alpha").internal().since(3), band.tight_alpha);
    visit(Field("tight_df").internal().since(3), band.tight_df);
    visit(Field("draw_levels").internal().since(3), band.draw_levels);
    visit(Field("relation").internal().since(3), band.relation);
    visit(Field("n_covariates").internal().since(3), band.covariates);
    visit(Field("independent_points").internal().since(3), band.doubts.independent_points);
  }

  template <class Visit>
  static void derived(const Band& band, Visit&& visit) {
    const auto at_each_point = [&](double (Band::*value)(Index) const) {
      Vector values(band.size());
      for (Index k = 0; k < band.size(); ++k) values[k] = (band.*value)(k);
      return values;
    };
    visit(Field("estimand"), [&] { return band.estimand(); });
    visit(Field("scale"), [&] { return band.scale(); });
    visit(Field("critical_lower"), [&] { return at_each_point(&Band::critical_lower); });
    visit(Field("critical_upper"), [&] { return at_each_point(&Band::critical_upper); });
    visit(Field("shared_alpha"), [&] { return band.shared_alpha(); });
  }
};

namespace detail {

inline void require_fit(bool fits, const char* part) {
  if (fits) return;
  fail(ErrorCode::invalid_data, "the parts of the band do not fit together; see its ", part);
}

/// Checks that every array has its size, so that reading the band stays within bounds.
inline void check_shapes(const Band& band) {
  require_fit(band.size() >= 2, "grid");
  check_partition(band.partition, band.grid);
  const char* const misfit = misfitting_field(band, band.size(), band.partition.size());
  require_fit(misfit == nullptr, misfit);
  require_fit(band.bend_upper.size() == band.bend_lower.size(), "bends");
  if (band.is_effect_size()) require_fit(band.effect_scale.size() == band.size(), "effect_scale");
  if (has(band.method, ability::ranks)) {
    require_fit(band.maxima.rows() > 0 && band.maxima.cols() == band.partition.size(), "maxima");
    if (band.tight) require_fit(band.draw_levels.size() == band.maxima.rows(), "draw_levels");
  }
}

inline bool is_sound_point(const Band& band, Index k) {
  if (!band.is_usable(k)) return band.status[k] <= too_few_curves;
  if (!std::isfinite(band.estimate[k] + band.standard_error[k] + band.critical[k])) return false;
  return band.standard_error[k] > 0 && band.lower[k] <= band.upper[k] &&
         band.local_df[k] >= band.df;
}

inline void validate_relation(const Band& band) {
  require_fit(band.covariates >= 0 && band.covariates <= band.curves, "n_covariates");
  if (!band.is_relation()) return;
  const bool has_other_scale = band.is_bent() || band.effect_scale.size() > 0;
  require_fit(band.design == Design::regression && !has_other_scale, "relation");
  if (!band.is_correlation()) return;
  for (Index k = 0; k < band.size(); ++k) {
    if (!band.is_usable(k)) continue;
    require_fit(std::abs(band.estimate[k]) <= 1 && std::isfinite(band.local_df[k]), "estimate");
  }
}

/// Checks the values of the parts that only some scales and methods have.
inline void validate_extras(const Band& band) {
  require_fit(every(band.bend_lower, is_finite) && every(band.bend_upper, is_finite), "bends");
  if (band.is_effect_size()) require_fit(band.df >= 2, "df");  // The noncentral t law needs 2.
  if (has(band.method, ability::ranks)) require_fit(every(band.maxima, is_number), "maxima");
  require_fit(every(band.draw_levels, is_finite), "draw_levels");
  require_fit(band.method != Method::permutation, "method");
  if (band.method == Method::ellipsoid) {
    // One eigenvalue gives a shape of 1/2, and no grid has enough of them to reach 1e7.
    require_fit(band.gamma_shape >= 0.49 && band.gamma_shape < 1e7, "gamma_shape");
  }
}

}  // namespace detail

inline void Band::validate() const {
  using detail::require_fit;
  detail::check_grid(grid);
  detail::check_roughness(roughness, grid);
  detail::check_confidence_level(confidence_level, alternative);
  detail::check_shapes(*this);
  require_fit(std::abs(partition.shares.sum() - 1) < 1e-9, "shares");
  require_fit(df > 1, "df");
  require_fit(tight ? std::isfinite(tight_alpha) : tight_alpha == 0, "tight_alpha");
  require_fit(tight_df == 0 || tight_df > 1, "tight_df");
  require_fit(bandwidth >= 0, "bandwidth");
  require_fit(second_curves >= 0 && second_curves <= curves, "counts of curves");
  require_fit(detail::some(status, detail::equal_to(usable)), "status");
  for (Index k = 0; k < size(); ++k) require_fit(detail::is_sound_point(*this, k), "limits");
  detail::validate_extras(*this);
  detail::validate_relation(*this);
}

}  // namespace fairband
