// The estimate of a contrast, or of a new curve, from a linear model. Each point is fitted to the
// curves seen there. A missing residual counts as 0, as it does for a mean.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "fairband/detail/designs/linear_model.hpp"
#include "fairband/detail/designs/skew.hpp"
#include "fairband/grid.hpp"

namespace fairband::detail {

/// The curves that have a value at any point.
inline Rows rows_seen(const Curves& y) {
  Rows rows;
  for (Index i = 0; i < y.rows(); ++i) {
    Index k = 0;
    while (k < y.cols() && std::isnan(y(i, k))) ++k;
    if (k < y.cols()) rows.push_back(i);
  }
  return rows;
}

/// The model of all the curves that have a value. Refuses what no point could estimate.
inline LinearModel checked_model(const MatrixRef& design, Index curves, const Rows& rows,
                                 const VectorRef& combination, const char* name) {
  if (design.rows() != curves || design.cols() == 0) {
    fail(ErrorCode::shape_mismatch, "design is ", design.rows(), " by ", design.cols(),
         " but there are ", curves, " curves; give one row for each curve and at least one column");
  }
  for (Index c = 0; c < design.cols(); ++c) {
    for (const Index i : rows) {
      if (std::abs(design(i, c)) <= max_value) continue;
      fail(ErrorCode::invalid_data, "design holds ", design(i, c), " in row ", i, ", column ", c,
           "; drop that curve or fill in a finite value");
    }
  }
  LinearModel model(design, rows);
  if (model.df() < 2) {
    fail(ErrorCode::too_little_data, "design has rank ", model.rank(), " and there are ",
         rows.size(),
         " curves, but a band needs at least 2 more curves than that; drop covariates");
  }
  if (combination.size() != design.cols()) {
    fail(ErrorCode::shape_mismatch, name, " has ", combination.size(), " values but design has ",
         design.cols(), " columns; give one for each column, the intercept included");
  }
  check_finite(combination, name);
  if (!model.coordinates(combination)) {
    fail(ErrorCode::not_estimable, name, " cannot be estimated: design has ", design.cols(),
         " columns but rank ", model.rank(),
         ", and its rows do not determine this combination; drop a "
         "redundant column, or ask for a difference between levels");
  }
  return model;
}

/// From one of residuals at unit length, the error of the fit that leaves its curve out, over its
/// standard error. A curve that the others cannot predict, or that holds all the spread, gets
/// unbounded_score.
inline double left_out_score(double residual, double leverage, double df) {
  if (leverage > 1 - 1e-10) return unbounded_score;
  const double own = residual / std::sqrt(1 - leverage);
  return 1 - own * own > 1e-12 ? own / std::sqrt((1 - own * own) / (df - 1)) : unbounded_score;
}

/// Goes through the grid in blocks of points that the same curves cover, so that no matrix of all
/// the residuals is formed unless a method asks for one.
class Regression {
 public:
  /// `combination` is a contrast or, for Design::prediction, the new curve's row of the design.
  Regression(const Curves& y, const MatrixRef& design, const VectorRef& combination, Design kind,
             const Options& options)
      : y_(y),
        design_(design),
        combination_(combination),
        options_(options),
        predicts_(kind == Design::prediction),
        rows_(rows_seen(y)) {}

  void run(Estimate& estimate, Residuals* residuals) {
    const char* const name = predicts_ ? "x" : "y";
    const Index points = y_.cols();
    estimate.reset(predicts_ ? Design::prediction : Design::regression, points);
    estimate.curves = size_of(rows_);
    estimate.dropped = y_.rows() - estimate.curves;
    check_curve_count(estimate.curves, name);
    const Rows all = rows_;
    const bool complete = check_values(y_, name) == estimate.dropped * points;
    const bool conformal = options_.method == Method::conformal;
    if (residuals != nullptr && !conformal) require_complete(complete);
    model_ = checked_model(design_, y_.rows(), rows_, combination_, predicts_ ? "at" : "contrast");
    looks_ = predicts_ && seeks_skew(options_, true, estimate);
    if (!looks_) estimate.forget_skew();
    kept_.setZero(residuals != nullptr ? y_.rows() : 0, points);
    recent_.setZero(y_.rows(), 3);

    const auto seen = [&](Index i, Index k) { return !std::isnan(y_(i, k)); };
    each_block(points, all, complete, seen,
               [&](Index begin, Index end, const Rows& rows, bool changed) {
                 if (changed && rows != rows_) {
                   rows_ = rows;
                   if (!rows.empty()) model_ = LinearModel(design_, rows);
                 }
                 fit_block(begin, end, estimate);
               });
    if (!conformal) estimate.neglected_bend = skewness_.evident() / 3;  // by Cornish and Fisher
    if (residuals != nullptr) keep_complete_rows(all, residuals->curves);
  }

 private:
  void fit_block(Index begin, Index end, Estimate& estimate) {
    const Index count = size_of(rows_);
    const std::optional<Vector> v = count > 0 ? model_.coordinates(combination_) : std::nullopt;
    if (!v) {
      for (Index k = begin; k < end; ++k) {
        estimate.value[k] = not_a_number;
        set_point(estimate, k, false, 0, 0);
      }
      return;
    }
    Matrix values(count, end - begin);
    Vector sizes = Vector::Zero(end - begin);
    y_.visit([&](const auto& y) {
      Index i = 0;
      for (const Index row : rows_) {
        for (Index c = 0; c < end - begin; ++c) {
          values(i, c) = y(row, begin + c);
          sizes[c] = std::max(sizes[c], std::abs(values(i, c)));
        }
        ++i;
      }
    });
    const Matrix fit = model_.fit(values);
    const double df = real(model_.df());
    const bool covered = df >= 2 && real(count) >= needed_count(options_, estimate.curves);
    const double factor = (v->squaredNorm() + (predicts_ ? 1 : 0)) / df;
    for (Index c = 0, k = begin; k < end; ++c, ++k) {
      const double scatter = values.col(c).squaredNorm();
      const bool varies = scatter > model_.nil_scatter(sizes[c], y_.coarseness());
      estimate.value[k] = fit.col(c).dot(*v);
      set_point(estimate, k, covered, varies ? scatter * factor : 0, df);
      if (!std::isfinite(estimate.value[k]) || estimate.standard_error[k] == infinity) {
        fail(ErrorCode::invalid_data, "the estimate overflows; rescale the design or the contrast");
      }
      if (estimate.is_usable(k)) take_residuals(values.col(c).data(), scatter, k, estimate);
    }
  }

  void take_residuals(const double* residuals, double scatter, Index k, Estimate& estimate) {
    const double inverse = 1 / std::sqrt(scatter);
    const Index curves = recent_.rows();
    double* const unit = &recent_(0, k % 3);
    const double* const last = &recent_(0, (k + 2) % 3);
    const double* const before = &recent_(0, (k + 1) % 3);
    if (size_of(rows_) < curves) std::fill_n(unit, curves, 0.0);
    double cubes = 0, lag_one = 0, lag_two = 0;
    Index i = 0;
    for (const Index row : rows_) {
      const double value = unit[row] = residuals[i++] * inverse;
      cubes += value * square(value);
      lag_one += value * last[row];
      lag_two += value * before[row];
    }
    if (k >= 1) estimate.correlation(k - 1, 0) = lag_one;  // never read beside an unusable point
    if (k >= 2) estimate.correlation(k - 2, 1) = lag_two;
    if (looks_) estimate.skewness[k] = skewness_.add(real(i), 1, cubes);
    if (kept_.rows() == 0) return;
    kept_.col(k).setConstant(not_a_number);
    i = 0;
    for (const Index row : rows_) {
      kept_(row, k) = options_.method == Method::conformal
                          ? left_out_score(unit[row], model_.leverage(i++), estimate.df[k])
                          : unit[row] * estimate.standard_error[k];
    }
  }

  /// Those that are seen at every usable point.
  void keep_complete_rows(const Rows& rows, Matrix& out) const {
    Rows complete;
    for (const Index row : rows) {
      if (!std::isnan(kept_.row(row).sum())) complete.push_back(row);
    }
    out.resize(size_of(complete), kept_.cols());
    Index i = 0;
    for (const Index row : complete) out.row(i++) = kept_.row(row);
  }

  const Curves& y_;
  const MatrixRef& design_;
  const VectorRef& combination_;
  const Options& options_;
  bool predicts_;
  bool looks_ = false;  // for skew
  Rows rows_;           // seen in the current block
  LinearModel model_;
  PooledSkewness skewness_;
  Matrix recent_;  // the residuals of the last three points, at unit length
  Matrix kept_;    // the residuals or scores of all points, if they are asked for
};

}  // namespace fairband::detail
