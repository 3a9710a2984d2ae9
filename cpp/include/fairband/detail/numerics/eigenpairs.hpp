// The eigenpairs of a covariance.
#pragma once

#include <Eigen/Eigenvalues>
#include <algorithm>

#include "fairband/detail/numerics/small_matrices.hpp"
#include "fairband/grid.hpp"

namespace fairband::detail {

struct Spectrum {
  Vector values;
  Matrix vectors;
};

inline constexpr Index max_spectrum_size = 4000;

/// The eigenpairs of a symmetric matrix that stand clear of rounding.
inline Spectrum spectrum_of(const Matrix& matrix) {
  // Eigen's solver in its two steps. In one, it would also form the product of the reflections, by
  // blocked code that takes longer to compile than all the rest of this library's solvers.
  const double scale = std::max(matrix.cwiseAbs().maxCoeff(), 1e-300);
  const Eigen::Tridiagonalization<Matrix> reduced(Matrix(matrix / scale));
  Eigen::SelfAdjointEigenSolver<Matrix> solver;
  solver.computeFromTridiagonal(reduced.diagonal(), reduced.subDiagonal());
  require_converged(solver.info() == Eigen::Success ? Status::converged : Status::limit_reached,
                    "the eigen decomposition");
  const Vector values = solver.eigenvalues() * scale;
  if (values[0] < -1e-3 * last(values)) {
    fail(ErrorCode::invalid_data,
         "covariance is not positive semi-definite: it has the eigenvalue ", values[0]);
  }
  const double* const end = values.data() + values.size();
  const Index kept = end - std::upper_bound(values.data(), end, 1e-14 * last(values));
  Matrix vectors = solver.eigenvectors().rightCols(kept);
  const Vector weights = reduced.householderCoefficients();
  for (Index i = matrix.rows() - 2; i >= 0; --i) {
    const Index size = matrix.rows() - 1 - i;
    Vector normal = Eigen::Map<const Vector>(&reduced.packedMatrix()(i + 1, i), size);
    normal[0] = 1;
    for (Index j = 0; j < kept; ++j) {
      double* const part = &vectors(i + 1, j);
      add_multiple(-weights[i] * dot(normal.data(), part, size), normal.data(), part, size);
    }
  }
  return {values.tail(kept), vectors};
}

inline void check_spectrum_size(Index size) {
  if (size > max_spectrum_size) {
    fail(ErrorCode::unsupported, "this method needs the eigenpairs of a matrix of order ", size,
         ", past the limit of ", max_spectrum_size, "; thin the grid or use method='fair'");
  }
}

}  // namespace fairband::detail
