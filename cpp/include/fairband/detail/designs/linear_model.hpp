// Least squares for curves on scalar covariates, by a rank-revealing QR of the design matrix.
#pragma once

#include <Eigen/QR>
#include <algorithm>
#include <cmath>

#include "fairband/curves.hpp"
#include "fairband/detail/designs/estimate.hpp"
#include "fairband/detail/numerics/products.hpp"
#include "fairband/grid.hpp"

namespace fairband::detail {

/// With the columns of D scaled to unit length and pivoted, D = Q [R S], where R is square and
/// triangular. A contrast (c1, c2) is estimable if S' v = c2 for the v that solves R' v = c1. Its
/// estimate is then v' Q' Y, with variance |v|^2 times that of one curve.
class LinearModel {
 public:
  LinearModel(const Eigen::Ref<const Matrix>& design, Index curves) {
    if (design.rows() != curves || design.cols() == 0) {
      fail(ErrorCode::shape_mismatch, "design is ", design.rows(), " by ", design.cols(),
           " but there are ", curves,
           " curves; give one row for each curve and at least one column");
    }
    for (Index c = 0; c < design.cols(); ++c) {
      for (Index i = 0; i < curves; ++i) {
        if (std::abs(design(i, c)) <= max_value) continue;
        fail(ErrorCode::invalid_data, "design holds ", design(i, c), " in row ", i, ", column ", c,
             "; drop that curve or fill in a finite value");
      }
    }
    Matrix scaled = design;
    scales_.resize(design.cols());
    for (Index c = 0; c < design.cols(); ++c) {
      const double length = Vector(scaled.col(c)).hypotNorm();
      scales_[c] = length > 1e-290 ? 1 / length : 1;
      scaled.col(c) *= scales_[c];
    }
    qr_.setThreshold(1e-11);
    qr_.compute(scaled);
    rank_ = qr_.rank();
    if (curves - rank_ < 2) {
      fail(ErrorCode::too_little_data, "design has rank ", rank_, " and there are ", curves,
           " curves, but a band needs at least 2 more curves than that; drop covariates");
    }
    // Q as D R^-1 spans the design row by row. Built from the reflections, it would miss it by an
    // error that grows with the number of curves, and pass for spread around a perfect fit.
    basis_.resize(curves, rank_);
    const Matrix& r = qr_.matrixQR();
    for (Index c = 0; c < rank_; ++c) {
      basis_.col(c) = scaled.col(source(c));
      for (Index b = 0; b < c; ++b) basis_.col(c) -= r(b, c) * basis_.col(b);
      basis_.col(c) /= r(c, c);
    }
  }

  const Matrix& basis() const { return basis_; }
  Index df() const { return basis_.rows() - rank_; }

  /// The vector v of a contrast.
  Vector coordinates(const VectorRef& contrast, const char* name) const {
    if (contrast.size() != scales_.size()) {
      fail(ErrorCode::shape_mismatch, name, " has ", contrast.size(), " values but design has ",
           scales_.size(), " columns; give one for each column, the intercept included");
    }
    check_finite(contrast, name);
    Vector pivoted(contrast.size());
    for (Index c = 0; c < pivoted.size(); ++c)
      pivoted[c] = contrast[source(c)] * scales_[source(c)];
    const auto top = qr_.matrixQR().topRows(rank_);
    Vector v(rank_);
    for (Index i = 0; i < rank_; ++i)
      v[i] = (pivoted[i] - top.col(i).head(i).dot(v.head(i))) / top(i, i);
    for (Index c = rank_; c < pivoted.size(); ++c) {
      if (std::abs(top.col(c).dot(v) - pivoted[c]) <= 1e-8 * pivoted.hypotNorm() + 1e-13 * v.norm())
        continue;
      fail(ErrorCode::not_estimable, name, " cannot be estimated: design has ", pivoted.size(),
           " columns but rank ", rank_,
           ", and its rows do not determine this combination; drop a "
           "redundant column, or ask for a difference between levels");
    }
    return v;
  }

 private:
  Index source(Index c) const { return qr_.colsPermutation().indices()[c]; }

  Eigen::ColPivHouseholderQR<Matrix> qr_;
  Vector scales_;
  Matrix basis_;
  Index rank_ = 0;
};

/// The estimate of a contrast or, for Design::prediction, of a new curve at those covariates. Reads
/// the curves twice in blocks, so no residual matrix is formed unless `residuals` asks for one.
inline void model_estimate(const Curves& y, const LinearModel& model, const Vector& coordinates,
                           Design design, const Options& options, Estimate& estimate,
                           Residuals* residuals) {
  constexpr Index block_rows = 64;
  const Index points = y.cols();
  const double factor =
      (coordinates.squaredNorm() + (design == Design::prediction ? 1 : 0)) / real(model.df());
  Matrix block;
  const auto each_block = [&](auto&& use) {
    for (Index first = 0; first < y.rows(); first += block_rows) {
      block.resize(std::min(block_rows, y.rows() - first), points);
      for (Index k = 0; k < points; ++k) {
        for (Index i = 0; i < block.rows(); ++i) block(i, k) = y(first + i, k);
      }
      use(first, model.basis().middleRows(first, block.rows()));
    }
  };

  Matrix fit = Matrix::Zero(coordinates.size(), points);
  Vector size = Vector::Zero(points);
  each_block([&](Index, const auto& basis) {
    add_cross_product(basis, block, fit);
    for (Index k = 0; k < points; ++k)
      size[k] = std::max(size[k], block.col(k).cwiseAbs().maxCoeff());
  });
  Matrix products = Matrix::Zero(points, 3);
  Matrix misfit =
      Matrix::Zero(fit.rows(), points);  // what rounding left of the fit in the residuals
  if (residuals != nullptr) residuals->curves.resize(y.rows(), points);
  each_block([&](Index first, const auto& basis) {
    add_cross_product(Matrix(-basis.transpose()), fit, block);
    add_cross_product(basis, block, misfit);
    for (Index lag = 0; lag < 3; ++lag) {
      for (Index k = 0; k + lag < points; ++k)
        products(k, lag) += block.col(k).dot(block.col(k + lag));
    }
    if (residuals != nullptr)
      residuals->curves.middleRows(first, block.rows()) = block * std::sqrt(factor);
  });

  fit += misfit;
  for (Index lag = 0; lag < 3; ++lag) {
    for (Index k = 0; k + lag < points; ++k)
      products(k, lag) -= misfit.col(k).dot(misfit.col(k + lag));
  }

  estimate.reset(design, points);
  estimate.curves = y.rows();
  estimate.value = cross_product(fit, coordinates);
  const double count = real(y.rows());
  for (Index k = 0; k < points; ++k) {
    // A perfect fit leaves the rounding of the data and that of the basis, which grows with its
    // length.
    const double rounding = (4 * y.coarseness() + 12 + 2 * std::sqrt(count)) * epsilon * size[k];
    const double nil = count * std::max(square(rounding), 1e-290);
    set_point(estimate, k, count >= needed_count(options, y.rows()),
              products(k, 0) > nil ? products(k, 0) * factor : 0, real(model.df()));
  }
  if (!estimate.value.allFinite() || (estimate.standard_error.array() == infinity).any()) {
    fail(ErrorCode::invalid_data, "the estimate overflows; rescale the design or the contrast");
  }
  set_correlations(estimate, estimate.standard_error,
                   [&](Index k, Index lag) { return products(k, lag) * factor; });
}

}  // namespace fairband::detail
