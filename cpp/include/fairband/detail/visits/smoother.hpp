// The mean curve of one group's sparse visits, by a local quadratic with a Gaussian kernel.
//
// The estimate is sum l_ij(t) y_ij, over the visits j of the subjects i. With e_ij the residuals,
// subject i's residual curve is sum_j l_ij(t) e_ij. The products of those curves give the variance
// and the correlations, however the visits of one subject depend on each other.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "fairband/detail/numerics/small_matrices.hpp"
#include "fairband/detail/visits/local_sums.hpp"
#include "fairband/detail/visits/visit_errors.hpp"
#include "fairband/detail/visits/visit_group.hpp"

namespace fairband::detail {

/// No point is estimated inside a stretch without visits that is longer than this part of the span.
/// A mean can do anything there: on a schedule of 0, 12 and 52 weeks, bands across the gaps always
/// missed a mean that saturates.
inline constexpr double longest_gap = 0.125;

/// What one group gives at each grid point.
struct Smooth {
  Vector value;         ///< NaN where the visits do not determine the fit.
  Matrix covariance;    ///< That of point k with k, k + 1 and k + 2.
  Vector df;            ///< NaN where the value is.
  Vector nearby;        ///< The number of subjects with a visit within two bandwidths.
  double skewness = 0;  ///< That of the residuals of all visits.
  Vector residuals{};   ///< Of each visit, in the order of time.
  /// The variance that visits with a variance of 1 would give, if those of a subject had a
  /// correlation of a half.
  Vector unit_variance{};
};

/// The skewness about 0 of some residuals.
inline double skewness_about_zero(const Vector& residuals) {
  // At unit length their cubes cannot overflow. The floor serves residuals that are all 0.
  const double length = std::max(std::sqrt(residuals.dot(residuals)), 1e-300);
  double cubes = 0;
  for (Index i = 0; i < residuals.size(); ++i) {
    cubes += square(residuals[i] / length) * residuals[i] / length;
  }
  return cubes * std::sqrt(real(residuals.size()));
}

/// Fits one group on a grid, with one bandwidth.
class LocalQuadratic {
 public:
  LocalQuadratic(const VisitGroup& group, const Vector& grid, double bandwidth)
      : group_(group), grid_(grid), bandwidth_(bandwidth) {}

  Smooth fit() {
    const Index points = grid_.size();
    Smooth smooth{Vector(points), Matrix::Zero(points, 3), Vector(points), Vector::Zero(points)};
    fit_values(smooth.value);
    smooth.residuals = visit_residuals(group_, bandwidth_);
    smooth.skewness = skewness_about_zero(smooth.residuals);
    sum_over_subjects(smooth);
    return smooth;
  }

 private:
  /// A grid point this close to the time of a visit, as a part of the span, lies on it.
  static constexpr double same_time = 1e-9;
  /// Normal equations are singular if their determinant is at most this part of the product of
  /// their diagonal.
  static constexpr double singular = 1e-9;
  /// This part of the visits' weight is enough to hold the slope and the curvature at 0.
  static constexpr double flattening = 1e-9;
  /// A visit within this many bandwidths of a point is near it.
  static constexpr double near_bandwidths = 2;

  enum class Support { on_a_visit, between_visits, none };

  /// What one subject's visits add up to at one grid point.
  struct SubjectSums {
    double residual = 0;         // sum_j l_ij e_ij
    double weights = 0;          // sum_j l_ij
    double squared_weights = 0;  // sum_j l_ij^2
    bool is_near = false;
  };

  /// The first grid point within the kernel's reach of a time, and the one after the last.
  Index begin_of_reach(double time) const {
    const double* const grid = grid_.data();
    return std::lower_bound(grid, grid + grid_.size(), time - kernel_reach * bandwidth_) - grid;
  }

  Index end_of_reach(double time) const {
    const double* const grid = grid_.data();
    return std::upper_bound(grid, grid + grid_.size(), time + kernel_reach * bandwidth_) - grid;
  }

  /// Calls `use(k, d)` for each grid point k in reach of a time, which lies d bandwidths after it.
  template <class Use>
  void each_point_in_reach(double time, Use&& use) const {
    const Index end = end_of_reach(time);
    for (Index k = begin_of_reach(time); k < end; ++k) use(k, (time - grid_[k]) / bandwidth_);
  }

  /// A place has no support before the first of the distinct `times`, after the last, and in a long
  /// gap.
  Support support_of(double place, const std::vector<double>& times) const {
    const double span = group_.span_stop() - group_.span_start();
    const double slack = same_time * span;
    const auto next = std::lower_bound(times.begin(), times.end(), place - slack);
    if (next == times.end()) return Support::none;
    if (*next <= place + slack) return Support::on_a_visit;
    if (next == times.begin()) return Support::none;
    const double gap = *next - *(next - 1);
    return gap > longest_gap * span ? Support::none : Support::between_visits;
  }

  /// The polynomial in d that turns the kernel into the weights l of a point, if it has a fit.
  static std::optional<Eigen::Vector3d> polynomial_of(const LocalSums& sums, Support support) {
    if (support == Support::none) return std::nullopt;
    Eigen::Matrix3d matrix = sums.normal_matrix();
    const bool regular =
        matrix.determinant() > singular * matrix(0, 0) * matrix(1, 1) * matrix(2, 2);
    if (!regular) {
      // Too few distinct times are in reach for a quadratic. A point on one of them still has the
      // mean of the visits there.
      if (support != Support::on_a_visit) return std::nullopt;
      matrix(1, 1) += flattening * matrix(0, 0);
      matrix(2, 2) += flattening * matrix(0, 0);
    }
    return weight_polynomial(matrix, 0);
  }

  /// Sets the values and `polynomials_`. A point without a fit gets NaN and a polynomial of 0.
  void fit_values(Vector& values) {
    std::vector<LocalSums> sums(grid_.size());
    group_.each_visit([&](Index i) {
      const Visit& visit = group_[i];
      each_point_in_reach(visit.time, [&](Index k, double d) { sums[k].add(d, 1, visit.value); });
    });
    const std::vector<double> times = group_.distinct_times();
    polynomials_.setZero(3, grid_.size());
    for (Index k = 0; k < grid_.size(); ++k) {
      const auto polynomial = polynomial_of(sums[k], support_of(grid_[k], times));
      if (polynomial) {
        std::copy_n(polynomial->data(), 3, &polynomials_(0, k));
        values[k] = group_.centre() + dot(polynomial->data(), sums[k].values.data(), 3);
      } else {
        values[k] = not_a_number;
      }
    }
  }

  void add_visit(double time, double residual, std::vector<SubjectSums>& own) const {
    each_point_in_reach(time, [&](Index k, double d) {
      const double* const polynomial = &polynomials_(0, k);
      const double l = kernel_weight(d) * (polynomial[0] + d * (polynomial[1] + d * polynomial[2]));
      own[k].residual += l * residual;
      own[k].weights += l;
      own[k].squared_weights += l * l;
      if (std::abs(d) <= near_bandwidths) own[k].is_near = true;
    });
  }

  /// Sets the covariances, the subjects nearby, and the df. Subject i counts by
  /// w_i = (sum_j l_ij)^2 + sum_j l_ij^2, and the df is the effective number of subjects less one:
  /// (sum w)^2 / sum w^2 - 1.
  void sum_over_subjects(Smooth& smooth) const {
    const Index points = grid_.size();
    Vector sum_w = Vector::Zero(points);
    Vector sum_w_squared = Vector::Zero(points);
    std::vector<SubjectSums> own(points + 2);  // The lags reach two points past the end.
    group_.each_subject([&](SubjectVisits visits) {
      for (const Index i : visits) add_visit(group_[i].time, smooth.residuals[i], own);
      const Index begin = begin_of_reach(group_[visits.earliest()].time);
      const Index end = end_of_reach(group_[visits.latest()].time);
      for (Index k = begin; k < end; ++k) {
        for (Index lag = 0; lag <= 2; ++lag) {
          smooth.covariance(k, lag) += own[k].residual * own[k + lag].residual;
        }
        const double w = square(own[k].weights) + own[k].squared_weights;
        sum_w[k] += w;
        sum_w_squared[k] += w * w;
        if (own[k].is_near) smooth.nearby[k] += 1;
        own[k] = {};  // The next subject starts from nothing.
      }
    });
    for (Index k = 0; k < points; ++k) smooth.df[k] = square(sum_w[k]) / sum_w_squared[k] - 1;
    smooth.unit_variance = sum_w;
    smooth.unit_variance *= 0.5;
  }

  const VisitGroup& group_;
  const Vector& grid_;
  double bandwidth_;
  Matrix polynomials_;  // three coefficients for each grid point
};

}  // namespace fairband::detail
