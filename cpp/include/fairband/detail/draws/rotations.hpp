// The scores of normality, for a sample's residuals and for random rotations of them.
//
// Gaussian residuals keep their law when they are rotated within the residual space, however their
// points are correlated. Each group is rotated and scaled on its own, so spreads may differ. With
// g1 and g2 the third and fourth moments of the scaled residuals, a point scores
//
//     g1^2 / 6 + (g2 - c)^2 / 24,
//
// where c is the mean of g2 for Gaussian curves: 3 (n - 1) / (n + 1) for one group of n.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "fairband/detail/draws/exact_draws.hpp"
#include "fairband/detail/models/linear_model.hpp"
#include "fairband/detail/numerics/eigenpairs.hpp"

namespace fairband::detail {

/// One group's residuals. A column is one response at one point: all points of the first response
/// come first.
class ResidualGroup {
 public:
  /// `values` has a row for each row of the `design`. `sizes` has the size of the data behind each
  /// column, which with their `coarseness` sets their rounding.
  ResidualGroup(const Matrix& design, Matrix values, const Vector& sizes, double coarseness)
      : model_(design, first_rows(design.rows())),
        residuals_(std::move(values)),
        has_spread_(residuals_.cols()) {
    check_size();
    model_.remove_fit(residuals_);
    for (Index c = 0; c < residuals_.cols(); ++c) {
      const double scatter = sum_of_squares(&residuals_(0, c), count());
      has_spread_[c] = scatter > model_.nil_scatter(sizes[c], coarseness) ? 1 : 0;
      column(residuals_, c) *= has_spread_[c] > 0 ? std::sqrt(real(count()) / scatter) : 0;
    }
    find_coordinates();
  }

  Index count() const { return residuals_.rows(); }
  Index df() const { return model_.df(); }

  /// Each column has a mean square of 1, or is 0 if it has no spread.
  const Matrix& residuals() const { return residuals_; }
  const Vector& has_spread() const { return has_spread_; }  ///< 1 or 0

  /// The multiplications that a rotation takes.
  double work() const {
    return real(count()) * real(coordinates_.rows()) *
           real(coordinates_.rows() + coordinates_.cols());
  }

  /// Sets `rotated` to the residuals under a uniformly random rotation of the residual space.
  void rotate(Random& random, Matrix& rotated) const {
    const Matrix frame = random_frame(random, coordinates_.rows()).transpose();
    set_cross_product(frame, coordinates_, rotated);
  }

 private:
  /// The work of each rotation grows with the square of this size.
  void check_size() const {
    constexpr Index most = 1000;
    if (std::min(df(), residuals_.cols()) <= most) return;
    fail(ErrorCode::unsupported, "a test of normality takes at most ", most,
         " curves in a group, or at most ", most,
         " values a subject; thin the grid, or test a random part of the curves");
  }

  /// The residuals are an orthonormal frame times these coordinates, and a rotation changes only
  /// the frame. Both ways to find them are continuous in the data. A pivoted factorisation is not:
  /// with it, a change of units would change the draws, and so the p-values.
  void find_coordinates() {
    const auto with_spread = static_cast<Index>(has_spread_.sum());
    if (df() <= with_spread) {
      // Any frame that spans the whole residual space serves.
      Random fixed(0);
      coordinates_ = cross_product(random_frame(fixed, df()), residuals_);
      return;
    }
    // With more curves than columns, the symmetric root of the scatter matrix needs a smaller
    // frame.
    const Spectrum spectrum = spectrum_of(cross_product(residuals_, residuals_));
    Matrix half = spectrum.vectors.transpose();
    for (Index i = 0; i < half.rows(); ++i) {
      const double fourth_root = std::sqrt(std::sqrt(spectrum.values[i]));
      for (Index c = 0; c < half.cols(); ++c) half(i, c) *= fourth_root;
    }
    // The root has a row of zeros for each column without spread, and those are left out.
    Matrix kept(half.rows(), with_spread);
    for (Index c = 0, next = 0; c < half.cols(); ++c) {
      if (has_spread_[c] > 0) column(kept, next++) = column(half, c);
    }
    coordinates_ = cross_product(kept, half);
  }

  /// Gram-Schmidt turns normal vectors of the residual space into a uniform frame. It fails about
  /// once in a million tries, for vectors that are nearly dependent, and then they are drawn anew.
  Matrix random_frame(Random& random, Index size) const {
    Vector normals(count() * size + 8);  // packed_normals writes up to 7 more.
    Matrix frame, lengths;
    do {
      random.packed_normals(normals.data(), count() * size);
      frame = Eigen::Map<const Matrix>(normals.data(), count(), size);
      model_.remove_fit(frame);
    } while (!orthonormalise(Columns(frame.data(), count(), size), Vector::Zero(size), lengths));
    return frame;
  }

  LinearModel model_;
  Matrix residuals_;
  Vector has_spread_;
  Matrix coordinates_;
};

/// The third and fourth moments of all groups' scaled residuals, for each column.
class ShapeMoments {
 public:
  ShapeMoments(const std::vector<ResidualGroup>& groups, Index points)
      : points_(points),
        counts_(Vector::Zero(groups[0].residuals().cols())),
        gaussian_fourths_(counts_) {
    for (const ResidualGroup& group : groups) {
      const double n = real(group.count());
      for (Index c = 0; c < counts_.size(); ++c) {
        counts_[c] += group.has_spread()[c] * n;
        gaussian_fourths_[c] += group.has_spread()[c] * n * 3 * (n - 1) / (n + 1);
      }
    }
    clear();
  }

  void clear() {
    cubes_.setZero(counts_.size());
    fourths_.setZero(counts_.size());
  }

  void add(const Matrix& residuals) {
    for (Index c = 0; c < residuals.cols(); ++c) {
      double cubes = 0, fourths = 0;
      for (Index i = 0; i < residuals.rows(); ++i) {
        const double squared = square(residuals(i, c));
        cubes += squared * residuals(i, c);
        fourths += squared * squared;
      }
      cubes_[c] += cubes;
      fourths_[c] += fourths;
    }
  }

  // These are means over the responses at each point, and NaN where none has any spread.

  Vector skewness() const {
    return at_points([&](Index c) { return cubes_[c] / counts_[c]; });
  }
  Vector kurtosis() const {
    return at_points([&](Index c) { return fourths_[c] / counts_[c]; });
  }
  Vector scores() const {
    return at_points([&](Index c) {
      const double excess = fourths_[c] - gaussian_fourths_[c];
      return (square(cubes_[c]) / 6 + square(excess) / 24) / square(counts_[c]);
    });
  }

 private:
  template <class Value>
  Vector at_points(Value value_of) const {
    Vector means(points_);
    for (Index k = 0; k < points_; ++k) {
      double sum = 0, responses = 0;
      for (Index c = k; c < counts_.size(); c += points_) {
        if (counts_[c] == 0) continue;
        sum += value_of(c);
        responses += 1;
      }
      means[k] = responses > 0 ? sum / responses : not_a_number;
    }
    return means;
  }

  Index points_;
  Vector counts_;            // of the residuals that have spread
  Vector gaussian_fourths_;  // what their fourth powers would sum to on average
  Vector cubes_, fourths_;
};

inline Matrix maxima_of_rotations(const std::vector<ResidualGroup>& groups,
                                  const ExactDraws& draws) {
  double work = 1;
  for (const ResidualGroup& group : groups) work += group.work();
  const auto block = static_cast<Index>(std::clamp(1e7 / work, 1.0, 64.0));
  return draws.maxima_of(RotationSeeds(draws.source().seed), block, [&](Matrix& maxima) {
    return [&groups, &draws, &maxima, moments = ShapeMoments(groups, draws.grid().size()),
            rotated = Matrix()](const DrawBlock<std::uint64_t>& seeds) mutable {
      for (Index i = 0; i < seeds.count; ++i) {
        Random random(*seeds[i]);
        moments.clear();
        for (const ResidualGroup& group : groups) {
          group.rotate(random, rotated);
          moments.add(rotated);
        }
        draws.set_maxima(seeds.first + i, moments.scores(), maxima);
      }
    };
  });
}

}  // namespace fairband::detail
