// A band, estimate +- critical * standard_error unless skew bends it, with all that is needed to
// test it later.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/doubts.hpp"
#include "fairband/estimate.hpp"
#include "fairband/threshold.hpp"

namespace fairband {
namespace detail {

inline double bent(double height, double bend) {
  return bend > 0 ? std::max(std::expm1(bend * height) / bend, height) : height;
}
inline double unbent(double distance, double bend) {
  return bend > 0 ? std::log1p(bend * distance) / bend : distance;
}

}  // namespace detail

struct Band {
  // One value for each grid point.
  Vector grid, estimate, standard_error, lower, upper, critical, roughness;
  Vector local_df;
  Vector deviation;  ///< of single curves, for Cohen's d; NaN if the design has none
  Statuses status;   ///< a PointStatus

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

  bool is_effect_size() const { return effect_scale.size() > 0; }
  bool is_bent() const { return bend_lower.size() > 0; }
  /// How many standard errors each limit lies from the estimate at point k.
  double critical_lower(Index k) const {
    if (is_effect_size() && alternative != Alternative::less)
      return (estimate[k] - lower[k]) / standard_error[k];
    return is_bent() ? detail::bent(critical[k], bend_lower[k]) : critical[k];
  }
  double critical_upper(Index k) const {
    if (is_effect_size() && alternative != Alternative::greater)
      return (upper[k] - estimate[k]) / standard_error[k];
    return is_bent() ? detail::bent(critical[k], bend_upper[k]) : critical[k];
  }

  Index size() const { return grid.size(); }
  double alpha() const { return 1 - confidence_level; }
  bool is_usable(Index k) const { return status[k] == usable; }

  /// Whether the band lies above (+1) or below (-1) `value` at point k; 0 if it holds the value
  /// or the point is not usable.
  int side(Index k, double value) const {
    if (!is_usable(k)) return 0;
    return lower[k] > value ? 1 : upper[k] < value ? -1 : 0;
  }

  /// Checks a curve that the band is to be compared with.
  void check_curve(const VectorRef& curve, const char* name) const {
    detail::check_length(curve.size(), size(), name);
    for (Index k = 0; k < size(); ++k) {
      if (std::isfinite(curve[k]) || !is_usable(k)) continue;
      detail::fail(ErrorCode::invalid_data, name, " must be finite, but position ", k, " is ",
                   curve[k], "; to pass over a point, put the band's estimate there");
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
      detail::fail(ErrorCode::unsupported, "method='", name_of(method), "' has no local level: ",
                   detail::has(method, detail::ability::simultaneous)
                       ? "it controls false positives over the whole domain only, and may spend "
                         "them anywhere"
                       : "it holds at single points only",
                   "; use method='fair' for local claims");
    }
    start = detail::snapped(start, partition.knots);
    stop = detail::snapped(stop, partition.knots);
    if (!(grid[0] <= start && start <= stop && stop <= detail::last(grid))) {
      detail::fail(ErrorCode::invalid_option,
                   "start and stop must be in order within the grid's range, ", grid[0], " to ",
                   detail::last(grid), "; got ", start, " and ", stop);
    }
    return 1 - alpha() * partition.share_of(start, stop);
  }

  /// Checks a band that was assembled from stored parts, so that using it is safe.
  void validate() const {
    detail::check_grid(grid);
    detail::check_roughness(roughness, grid);
    detail::check_confidence_level(confidence_level, alternative);
    detail::check_increasing(partition.knots, "knots", ErrorCode::invalid_data);
    detail::check_knots_span(partition.knots, grid);
    detail::check_shares(partition.shares, partition.knots.size() - 1);
    bool sound = df > 1 && status.size() == size() && std::abs(partition.shares.sum() - 1) < 1e-9 &&
                 threshold.start.size() == partition.size() &&
                 threshold.stop.size() == partition.size();
    for (const Vector* values :
         {&estimate, &standard_error, &lower, &upper, &critical, &local_df, &deviation}) {
      sound = sound && values->size() == size();
    }
    for (Index k = 0; sound && k < size(); ++k) {
      sound = is_usable(k) ? std::isfinite(estimate[k] + standard_error[k] + critical[k]) &&
                                 standard_error[k] > 0 && lower[k] <= upper[k] && local_df[k] >= df
                           : status[k] <= too_few_curves;
    }
    sound = sound && !detail::every(status, detail::other_than(usable));
    sound = sound && (skewness.size() == 0 || skewness.size() == size());
    sound = sound && bandwidth >= 0 && second_curves >= 0 && second_curves <= curves;
    sound = sound && (!is_effect_size() || (effect_scale.size() == size() && df >= 2));
    for (const Vector* bend : {&bend_lower, &bend_upper}) {
      sound = sound && bend->size() == (is_bent() ? size() : 0) &&
              detail::every(*bend, detail::is_finite);
    }
    if (detail::has(method, detail::ability::ranks))
      sound = sound && maxima.rows() > 0 && maxima.cols() == partition.size() &&
              detail::every(maxima, detail::is_number);
    if (method == Method::ellipsoid) sound = sound && gamma_shape >= 0.49 && gamma_shape < 1e7;
    if (!sound) detail::fail(ErrorCode::invalid_data, "the parts of the band do not fit together");
  }
};

}  // namespace fairband
