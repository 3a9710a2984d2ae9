// What is built on the eigenpairs of a covariance: the ellipsoid band (Choi and Reimherr 2018), and
// curves that stand in for residuals when only the covariance is given.
#pragma once

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "fairband/band.hpp"
#include "fairband/gamma.hpp"

namespace fairband::detail {

struct Spectrum {
  Vector values;
  Matrix vectors;
};

inline constexpr Index max_spectrum_size = 4000;

/// The eigenpairs of a symmetric matrix that stand clear of rounding.
inline Spectrum spectrum_of(const Matrix& matrix) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix);
  require_converged(solver.info() == Eigen::Success ? Status::converged : Status::limit_reached,
                    "the eigen decomposition");
  const Vector& values = solver.eigenvalues();
  if (values[0] < -1e-3 * last(values)) {
    fail(ErrorCode::invalid_data,
         "covariance is not positive semi-definite: it has the eigenvalue ", values[0]);
  }
  const Index kept = (values.array() > 1e-14 * last(values)).count();
  return {values.tail(kept), solver.eigenvectors().rightCols(kept)};
}

inline void check_spectrum_size(Index size) {
  if (size > max_spectrum_size) {
    fail(ErrorCode::unsupported, "this method needs the eigenpairs of a matrix of order ", size,
         ", past the limit of ", max_spectrum_size, "; thin the grid or use method='fair'");
  }
}

/// The half width is sqrt(xi sum sqrt(lambda) v(t)^2), where xi is the quantile of the gamma law
/// with mean sum sqrt(lambda) and variance 2 sum lambda. The eigenpairs are those of the covariance
/// operator on the grid, taken from the smaller of the two Gram matrices.
inline void ellipsoid(Residuals& residuals, Band& band) {
  Matrix& curves = residuals.curves;
  check_spectrum_size(std::min(curves.rows(), curves.cols()));
  Vector scales = point_weights(band.grid).cwiseSqrt();
  scales /=
      scales.maxCoeff() * curves.cwiseAbs().maxCoeff();  // units cancel, and must not overflow
  for (Index k = 0; k < band.size(); ++k) curves.col(k) *= band.is_usable(k) ? scales[k] : 0;

  const bool wide = curves.rows() < curves.cols();
  const Spectrum spectrum =
      spectrum_of(wide ? Matrix(curves * curves.transpose()) : Matrix(curves.transpose() * curves));
  const Vector roots = spectrum.values.cwiseSqrt();
  const Matrix loadings = wide ? Matrix(curves.transpose() * spectrum.vectors)
                               : Matrix(spectrum.vectors * roots.asDiagonal());  // sqrt(lambda) v
  const Vector shape = loadings.cwiseAbs2() * roots.cwiseInverse();

  const double scale = 2 * spectrum.values.sum() / roots.sum();
  band.gamma_shape = roots.sum() / scale;
  const double radius = scale * gamma_quantile(band.gamma_shape, band.alpha());
  band.critical.setZero(band.size());
  for (Index k = 0; k < band.size(); ++k) {
    if (!band.is_usable(k)) continue;
    // The bound holds exactly, and matters for a point whose variance lies in dropped eigenpairs.
    const double ratio =
        std::max(shape[k] / square(scales[k] * band.standard_error[k]), 1 / last(roots));
    band.critical[k] = std::sqrt(radius * ratio);
  }
  band.threshold.reset(Shape::step, 1);
  band.threshold.start[0] = band.threshold.stop[0] = band.critical.maxCoeff();
}

}  // namespace fairband::detail
