// The slope of curves y on x, by least squares at each point, and their correlation. Both x and
// each covariate are a number or a curve for each subject.
//
// The intercept and the covariates are first removed from x and from y (Frisch and Waugh 1933).
// What is left of x gives the weights a(t) of the estimate, sum a_i(t) y_i(t). Where they change
// along the grid, the estimates at two points correlate as the residuals do, times as the weights
// do.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "fairband/detail/estimates/estimate.hpp"
#include "fairband/detail/models/design_checks.hpp"
#include "fairband/detail/models/tail_evidence.hpp"

namespace fairband::detail {

/// A grid has at least two points, so a single column is a number for each subject.
inline bool is_curve(const Curves& variable) { return variable.cols() > 1; }

inline double value_at(const Curves& variable, Index row, Index k) {
  return variable(row, is_curve(variable) ? k : 0);
}

/// Checks x or a covariate against the curves y.
inline void check_regressor(const Curves& variable, const Curves& y, const Note& name) {
  if (variable.rows() != y.rows() || (variable.cols() != 1 && variable.cols() != y.cols())) {
    fail(ErrorCode::shape_mismatch, name, " is ", variable.rows(), " by ", variable.cols(),
         " but y has ", y.rows(), " curves of ", y.cols(),
         " points; give one number, or one curve on the same grid, for each curve of y");
  }
  check_values(variable, name);
}

/// Fits each point to the subjects that have y, x and all covariates there.
class SlopeFit {
 public:
  SlopeFit(const Curves& y, const Curves& x, const std::vector<Curves>& covariates,
           const Options& options)
      : y_(y),
        x_(x),
        covariates_(covariates),
        options_(options),
        has_covariate_curves_(std::any_of(covariates.begin(), covariates.end(), is_curve)) {}

  /// Fills the estimate of the slope.
  void run(Estimate& estimate) {
    const Index points = y_.cols();
    estimate.reset(Design::regression, points);
    estimate.forget_skew();
    estimate.relation = Relation::slope;
    estimate.covariates = size_of(covariates_);
    estimate.curves = count_subjects();
    estimate.dropped = y_.rows() - estimate.curves;
    check_curve_count(estimate.curves, "y");

    design_.setOnes(y_.rows(), 1 + size_of(covariates_));
    x_spread_.setZero(points);
    y_spread_.setZero(points);
    for (Index k = 0; k < points; ++k) {
      fit_point(k, estimate);
      if (estimate.is_usable(k)) correlate_with_earlier(k, estimate);
    }
    estimate.doubts.independent_points = has_seen_neighbours_ && !neighbours_share_subjects_;
    check_some_slope(estimate);
  }

  const TailEvidence& tails() const { return tails_; }

  /// The root sums of squares that the covariates leave of x and of y at each point. They are 0
  /// where nothing is left or nothing was fitted.
  const Vector& x_spread() const { return x_spread_; }
  const Vector& y_spread() const { return y_spread_; }

 private:
  /// What is left of x and of y at a usable point, each at unit length. There is an entry for every
  /// subject, which is 0 for one that is not seen.
  struct Directions {
    Vector weights, residuals;
    Rows rows;  ///< The subjects that are seen.
  };

  /// As for a column of a LinearModel, x is new if more than 1e-11 of its length is.
  static constexpr double least_new_part = 1e-11;

  bool is_seen(Index row, Index k) const {
    const auto is_missing = [&](const Curves& variable) {
      return std::isnan(value_at(variable, row, k));
    };
    return !is_missing(y_) && !is_missing(x_) &&
           std::none_of(covariates_.begin(), covariates_.end(), is_missing);
  }

  Index count_subjects() const {
    Index count = 0;
    for (Index row = 0; row < y_.rows(); ++row) {
      Index k = 0;
      while (k < y_.cols() && !is_seen(row, k)) ++k;
      if (k < y_.cols()) ++count;
    }
    return count;
  }

  /// Finds the subjects of point k, and the model of their covariates if that has changed.
  void take_subjects(Index k) {
    Rows rows;
    rows.reserve(y_.rows());
    for (Index row = 0; row < y_.rows(); ++row) {
      if (is_seen(row, k)) rows.push_back(row);
    }
    if (!rows.empty() && !rows_.empty() && !neighbours_share_subjects_) {
      has_seen_neighbours_ = true;
      neighbours_share_subjects_ = std::any_of(rows.begin(), rows.end(), [&](Index row) {
        return std::binary_search(rows_.begin(), rows_.end(), row);
      });
    }
    if (rows == rows_ && !has_covariate_curves_) return;
    rows_.swap(rows);
    for (Index c = 0; c < size_of(covariates_); ++c) {
      for (const Index row : rows_) design_(row, c + 1) = value_at(covariates_[c], row, k);
    }
    if (!rows_.empty()) model_.assign(design_, rows_);
  }

  /// Leaves in `rest_` what the covariates do not explain of x and of y. Returns the sum of squares
  /// that rounding alone could leave of each.
  std::array<double, 2> remove_covariates(Index k) {
    const Index count = size_of(rows_);
    rest_.resize(count, 2);
    double x_size = 0;
    double y_size = 0;
    for (Index i = 0; i < count; ++i) {
      rest_(i, 0) = value_at(x_, rows_[i], k);
      rest_(i, 1) = y_(rows_[i], k);
      x_size = std::max(x_size, std::abs(rest_(i, 0)));
      y_size = std::max(y_size, std::abs(rest_(i, 1)));
    }
    const double dependent = square(least_new_part) * sum_of_squares(&rest_(0, 0), count);
    model_.remove_fit(rest_);
    return {std::max(model_.nil_scatter(x_size, x_.coarseness()), dependent),
            model_.nil_scatter(y_size, y_.coarseness())};
  }

  void fit_point(Index k, Estimate& estimate) {
    estimate.value[k] = not_a_number;
    set_uncovered(estimate, k);
    take_subjects(k);
    const Index count = size_of(rows_);
    if (real(count) < needed_count(options_, estimate.curves)) return;
    const Index df = model_.df() - 1;
    most_df_ = std::max(most_df_, df);
    if (df < fewest_model_df) return;

    const auto [x_nil, y_nil] = remove_covariates(k);
    double* const weights = &rest_(0, 0);
    double* const residuals = &rest_(0, 1);
    const double x_scatter = sum_of_squares(weights, count);
    if (x_scatter <= x_nil) return;
    const double y_scatter = sum_of_squares(residuals, count);
    x_spread_[k] = std::sqrt(x_scatter);
    y_spread_[k] = y_scatter > y_nil ? std::sqrt(y_scatter) : 0;

    column(rest_, 0) /= x_spread_[k];
    const double explained = dot(weights, residuals, count);
    add_multiple(-explained, weights, residuals, count);
    const double scatter = sum_of_squares(residuals, count);
    // The rounding of x enters the residuals through the slope.
    const bool varies = scatter > y_nil + square(explained) * (x_nil / x_scatter);

    estimate.value[k] = y_spread_[k] > 0 ? explained / x_spread_[k] : 0;
    estimate.standard_error[k] = varies ? std::sqrt(scatter / real(df)) / x_spread_[k] : 0;
    estimate.local_df[k] = real(df);
    estimate.status[k] = varies ? usable : no_spread;
    if (!varies) return;
    column(rest_, 1) /= std::sqrt(scatter);
    tails_.add(weights, residuals, count, model_);
  }

  /// The correlation of two points' weights, over the subjects that both have. Subjects that enter
  /// or leave have lowered the correlation of the residuals already, and must not count twice.
  static double weight_correlation(const Directions& now, const Directions& earlier) {
    const double product = dot(now.weights.data(), earlier.weights.data(), now.weights.size());
    const auto squares_over = [](const Rows& rows, const Vector& weights) {
      double sum = 0;
      for (const Index row : rows) sum += square(weights[row]);
      return sum;
    };
    if (now.rows == earlier.rows || product == 0) return product;
    return product / std::sqrt(squares_over(earlier.rows, now.weights)) /
           std::sqrt(squares_over(now.rows, earlier.weights));
  }

  void correlate_with_earlier(Index k, Estimate& estimate) {
    Directions& now = latest_[k % latest_.size()];
    now.weights.setZero(y_.rows());
    now.residuals.setZero(y_.rows());
    now.rows = rows_;
    for (Index i = 0; i < size_of(rows_); ++i) {
      now.weights[rows_[i]] = rest_(i, 0);
      now.residuals[rows_[i]] = rest_(i, 1);
    }
    const bool weights_change = is_curve(x_) || has_covariate_curves_;
    for (Index lag = 1; lag <= 2; ++lag) {
      if (!estimate.has_usable(k - lag)) continue;
      const Directions& earlier = latest_[(k - lag) % latest_.size()];
      estimate.correlation(k - lag, lag - 1) =
          dot(now.residuals.data(), earlier.residuals.data(), y_.rows()) *
          (weights_change ? weight_correlation(now, earlier) : 1);
    }
  }

  /// Says why no point has a slope, unless that is for want of curves at every point.
  void check_some_slope(const Estimate& estimate) const {
    if (most_df_ == no_point_covered || !every(estimate.status, equal_to(too_few_curves))) return;
    if (most_df_ < fewest_model_df) {
      fail(ErrorCode::too_little_data, "a slope or a correlation needs at least ",
           fewest_model_df + 2, " curves and one more for each covariate, but there are ",
           estimate.curves, " curves and ", covariates_.size(), " covariates; add curves",
           covariates_.empty() ? "" : " or drop covariates");
    }
    if (covariates_.empty()) {
      fail(ErrorCode::not_estimable,
           "x is the same for all subjects, so it has no slope and no correlation; give each "
           "subject its own value of x");
    }
    fail(ErrorCode::not_estimable, "x is the same for all subjects, or follows from the ",
         mark::option("covariates"),
         ", so its own part cannot be estimated; leave out the covariates that determine x");
  }

  static constexpr Index no_point_covered = -2;

  const Curves& y_;
  const Curves& x_;
  const std::vector<Curves>& covariates_;
  const Options& options_;
  bool has_covariate_curves_;

  Rows rows_;          // the subjects of the current point
  Matrix design_;      // the intercept and the covariates at that point, a row a subject
  LinearModel model_;  // of those rows
  Matrix rest_;        // their x and y, and then their weights and residuals
  std::array<Directions, 3> latest_;  // those of point k are in place k modulo 3
  bool has_seen_neighbours_ = false;
  bool neighbours_share_subjects_ = false;
  Index most_df_ = no_point_covered;
  Vector x_spread_, y_spread_;
  TailEvidence tails_;
};

/// Turns the slope into the correlation, which with covariates is the partial one. Its standard
/// error becomes the large-sample one, (1 - r^2) / sqrt(df). Where y does not vary there is none.
inline void correlate(const SlopeFit& fit, Estimate& estimate) {
  estimate.relation = Relation::correlation;
  for (Index k = 0; k < estimate.size(); ++k) {
    if (fit.y_spread()[k] == 0) {
      estimate.value[k] = not_a_number;
      set_uncovered(estimate, k);
    } else if (estimate.is_usable(k)) {
      const double root_df = std::sqrt(estimate.local_df[k]);
      const double ratio = estimate.value[k] / estimate.standard_error[k] / root_df;
      const double unexplained = 1 / (1 + square(ratio));  // 1 - r^2, which r near 1 would lose
      estimate.value[k] = std::clamp(ratio * std::sqrt(unexplained), -1.0, 1.0);
      estimate.standard_error[k] = unexplained / root_df;
    } else {
      estimate.value[k] = std::copysign(1.0, estimate.value[k]);
    }
  }
}

}  // namespace fairband::detail
