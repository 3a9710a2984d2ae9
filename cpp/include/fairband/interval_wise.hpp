// Interval-wise testing (Pini and Vantini 2017): permutation p-values without a band.
//
// The statistic is the squared mean, or difference of means, summed over a run of grid points. A
// point takes the largest p-value of the runs that hold it. This controls the error on any interval
// where the null holds throughout, which is weaker than what a simultaneous band controls.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "fairband/curves.hpp"
#include "fairband/detail/draws/run.hpp"
#include "fairband/detail/draws/schemes.hpp"
#include "fairband/detail/inference/runs.hpp"
#include "fairband/detail/numerics/each_pack.hpp"
#include "fairband/detail/numerics/products.hpp"
#include "fairband/detail/numerics/random.hpp"
#include "fairband/detail/numerics/small_matrices.hpp"
#include "fairband/grid.hpp"
#include "fairband/options.hpp"

namespace fairband {

struct IntervalWiseOptions {
  /// If there are no more sign patterns or splits than this, each of them is used once.
  Index n_resamples = 1000;
  std::uint64_t seed = 0;
  bool wrap = true;  ///< Whether runs continue from the last point to the first.
  Heartbeat heartbeat;
};

struct IntervalWiseResult {
  Vector pvalues;     ///< For each point, the largest p-value of the runs that hold it.
  Vector unadjusted;  ///< The p-value of each point alone.
  Index draws = 0;
};

namespace detail {

/// The squared estimate at each point, less a little. A draw that ties with the data must count,
/// even if it was summed in another order.
inline Vector observed_squares(const Matrix& data, const Vector& observed) {
  const Index curves = data.rows();
  Vector squares(data.cols());
  for (Index k = 0; k < data.cols(); ++k) {
    const double slack = 1e-12 * dot(&data(0, k), &data(0, k), curves) / real(curves);
    squares[k] = square(dot(&data(0, k), observed.data(), curves)) - slack;
  }
  return squares;
}

/// Sets the `prefix` that count_runs takes, from `estimates` with a row for each draw.
inline void set_prefix_sums(const Matrix& estimates, const Vector& squares, Matrix& prefix) {
  const Index draws = estimates.rows();
  prefix.setConstant(padded(draws), estimates.cols() + 1, not_a_number);
  std::fill_n(prefix.data(), draws, 0.0);
  for (Index k = 0; k < estimates.cols(); ++k) {
    each_pack(draws, [&](PackCursor at) {
      const Pack estimate = at(column(estimates, k));
      at.set(column(prefix, k + 1), at(column(prefix, k)) + (estimate * estimate - squares[k]));
    });
  }
}

/// An estimate is a weighted sum of the rows of `data`. `observed` has the weights of the data's
/// own estimate, and `write_weights(draw, weights)` writes those of a draw of the scheme.
template <class Scheme, class WriteWeights>
IntervalWiseResult interval_wise(Matrix data, const Vector& observed, Scheme scheme, Index draws,
                                 bool exhaustive, const IntervalWiseOptions& options,
                                 WriteWeights write_weights) {
  const Index curves = data.rows();
  const Index points = data.cols();
  // The units cancel. With values of at most 1, the squares can be summed without overflow.
  data /= std::max(data.cwiseAbs().maxCoeff(), 1e-300);
  const Vector squares = observed_squares(data, observed);

  // count_runs reads a block's prefix sums again for every run, so blocks are kept small.
  const Index block = std::min(block_draws(curves + points), Index{128});
  Matrix counts = Matrix::Zero(points + 1, points + 1);
  Matrix weights, estimates, prefix;
  const auto count_block = [&](const DrawBlock<typename Scheme::Entry>& drawn) {
    weights.resize(curves, drawn.count);
    for (Index i = 0; i < drawn.count; ++i) write_weights(drawn[i], &weights(0, i));
    set_cross_product(weights, data, estimates);
    set_prefix_sums(estimates, squares, prefix);
    count_runs(prefix, options.wrap, counts);
  };
  // There is one worker, since each would need counts of its own, which may take 200 MB.
  run_draws(std::move(scheme), {draws, block, /*workers=*/1, Monitor{options.heartbeat}},
            count_block);

  // The data count as one more draw, unless they are among the draws already.
  const double own = exhaustive ? 0 : 1;
  IntervalWiseResult result{largest_counts(counts), Vector(points), draws};
  for (Index k = 0; k < points; ++k) {
    result.pvalues[k] = (result.pvalues[k] + own) / (real(draws) + own);
    result.unadjusted[k] = (counts(k + 1, k) + own) / (real(draws) + own);
  }
  return result;
}

/// Checks the curves and the null, and returns their difference.
inline Matrix curves_less_null(const Curves& x, const VectorRef& null, const char* name) {
  constexpr Index max_points = 5000;  // The counts of all runs then take 200 MB.
  check_points(x, null.size(), name);
  check_curve_count(x.rows(), name);
  check_values(x, name, /*allow_missing=*/false);
  check_finite(null, "null");
  check_values(null.transpose(), "null");
  if (x.cols() < 2 || x.cols() > max_points) {
    fail(ErrorCode::unsupported, "interval-wise testing takes 2 to ", max_points, " points, got ",
         x.cols(), "; its cost grows with their square, so thin the grid");
  }
  Matrix difference(x.rows(), x.cols());
  for (Index k = 0; k < x.cols(); ++k) {
    for (Index i = 0; i < x.rows(); ++i) difference(i, k) = x(i, k) - null[k];
  }
  return difference;
}

/// The rows of both groups, less their common mean, which no difference of means depends on.
inline Matrix stacked_and_centred(const Matrix& first, const Matrix& second) {
  Matrix data(first.rows() + second.rows(), first.cols());
  for (Index k = 0; k < data.cols(); ++k) {
    std::copy_n(&first(0, k), first.rows(), &data(0, k));
    std::copy_n(&second(0, k), second.rows(), &data(first.rows(), k));
    column(data, k) -= column(data, k).mean();
  }
  return data;
}

}  // namespace detail

/// Tests that the curves are symmetric about `null`, by flipping signs.
inline IntervalWiseResult interval_wise_test(const Curves& x, const VectorRef& null,
                                             const IntervalWiseOptions& options = {}) {
  detail::check_resample_count(options.n_resamples);
  Matrix data = detail::curves_less_null(x, null, "x");
  const Index curves = data.rows();
  const bool exhaustive = detail::Signs::count(curves) <= detail::real(options.n_resamples);
  const Index draws = exhaustive ? Index{1} << curves : options.n_resamples;

  const auto write_weights = [&](const detail::Word* flipped, double* weights) {
    detail::Signs::write_weights(flipped, curves, weights);
  };
  return detail::interval_wise(std::move(data), Vector::Ones(curves),
                               detail::Signs(curves, {exhaustive, options.seed}), draws, exhaustive,
                               options, write_weights);
}

/// Tests that x - null and y have one distribution, by permuting the group labels.
inline IntervalWiseResult interval_wise_test(const Curves& x, const Curves& y,
                                             const VectorRef& null,
                                             const IntervalWiseOptions& options = {}) {
  detail::check_resample_count(options.n_resamples);
  const Matrix first = detail::curves_less_null(x, null, "x");
  const Matrix second = detail::curves_less_null(y, Vector::Zero(null.size()), "y");
  const Index curves = x.rows() + y.rows();
  const double splits = detail::count_splits(x.rows(), y.rows());
  const bool exhaustive = splits <= detail::real(options.n_resamples);
  const Index draws = exhaustive ? static_cast<Index>(splits) : options.n_resamples;

  // The group of each curve is 0 for x and 1 for y. The weights give the mean of y less that of x.
  detail::Rows groups(static_cast<std::size_t>(curves), 1);
  std::fill_n(groups.begin(), x.rows(), 0);
  const auto write_weights = [&](const Index* drawn, double* weights) {
    for (Index i = 0; i < curves; ++i) {
      weights[i] = drawn[i] == 0 ? -1 / detail::real(x.rows()) : 1 / detail::real(y.rows());
    }
  };
  Vector observed(curves);
  write_weights(groups.data(), observed.data());
  return detail::interval_wise(detail::stacked_and_centred(first, second), observed,
                               detail::Shuffles({groups}, {exhaustive, options.seed}), draws,
                               exhaustive, options, write_weights);
}

}  // namespace fairband
