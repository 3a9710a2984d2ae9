// Interval-wise testing (Pini and Vantini 2017): permutation p-values without a band.
//
// The statistic is the squared mean, or difference of means, summed over a run of grid points. A
// point takes the largest p-value of the runs that hold it. This controls the error on any interval
// where the null holds throughout, which is weaker than what a simultaneous band controls.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "fairband/curves.hpp"
#include "fairband/detail/random.hpp"
#include "fairband/detail/simd.hpp"
#include "fairband/grid.hpp"
#include "fairband/options.hpp"

namespace fairband {

struct IntervalWiseOptions {
  Index n_resamples = 1000;  ///< All sign patterns or splits are used if there are no more.
  std::uint64_t seed = 0;
  bool wrap = true;  ///< Whether runs continue from the last point to the first.
  Heartbeat heartbeat;
};

struct IntervalWiseResult {
  Vector pvalues;     ///< adjusted
  Vector unadjusted;  ///< of each point alone
  Index draws = 0;
};

namespace detail {

/// For every run, counts the draws whose sum is at least the observed one. `prefix` has a row for
/// each draw, whose entry k sums the excess of the draw over the data before point k. Entry (j, i)
/// of `counts`, i < j, is for the run from i up to j; entry (i, j) is for all the other points.
inline void count_runs(const Matrix& prefix, bool wrap, Matrix& counts) {
  const Index points = prefix.cols() - 1;
  const double* const whole = prefix.col(points).data();
  for (Index i = 0; i < points; ++i) {
    const double* const from = prefix.col(i).data();
    for (Index j = i + 1; j <= points; ++j) {
      const double* const to = prefix.col(j).data();
      Pack inner = 0.0;
      Pack outer = 0.0;
      for (Index draw = 0; draw < prefix.rows(); draw += Pack::width) {
        const Pack run = load(to + draw) - load(from + draw);
        inner = inner + (at_most(0.0, run) & 1.0);
        outer = outer + (at_most(run, load(whole + draw)) & 1.0);
      }
      counts(j, i) += total(inner);
      if (wrap) counts(i, j) += total(outer);
    }
  }
}

/// For each point, the largest count among the runs that hold it.
inline Vector largest_counts(const Matrix& counts) {
  const Index points = counts.cols() - 1;
  Vector largest = Vector::Zero(points);
  double before = 0;  // among the complements of runs that end at or before the point
  for (Index k = 0; k < points; ++k) {
    double reaching = 0;  // among the runs from k that end after j
    for (Index j = points; j > k; --j) {
      reaching = std::max(reaching, counts(j, k));
      largest[j - 1] = std::max(largest[j - 1], reaching);
    }
    if (k > 0) before = std::max(before, counts.col(k).head(k).maxCoeff());
    largest[k] = std::max(largest[k], before);
  }
  double after = 0;  // among the complements of runs that start after the point
  for (Index k = points - 2; k >= 0; --k) {
    after = std::max(after, counts.row(k + 1).tail(points - k - 1).maxCoeff());
    largest[k] = std::max(largest[k], after);
  }
  return largest;
}

/// `observed` weighs the rows of `data` into the estimate, and `draw(i, weights)` into draw i.
template <class Draw>
IntervalWiseResult interval_wise(Matrix data, const Vector& observed, Index draws, bool exhaustive,
                                 const IntervalWiseOptions& options, Draw&& draw) {
  const Index points = data.cols();
  data /= std::max(data.cwiseAbs().maxCoeff(), 1e-300);
  const Vector statistic = (data.transpose() * observed).cwiseAbs2();
  // A draw that ties with the data must count, whatever the order of summation.
  const Vector slack = 1e-12 * data.cwiseAbs2().colwise().mean().transpose();
  const Index block = std::min(block_draws(data.rows() + points), Index{128});
  Matrix counts = Matrix::Zero(points + 1, points + 1);
  Matrix weights, estimates, prefix;
  for (Index first = 0; first < draws; first += block) {
    if (options.heartbeat) options.heartbeat();
    const Index size = std::min(block, draws - first);
    weights.resize(data.rows(), size);
    for (Index i = 0; i < size; ++i) draw(first + i, weights.col(i).data());
    estimates.noalias() = weights.transpose() * data;
    prefix.setConstant(padded(size), points + 1, not_a_number);  // spare lanes never count
    prefix.col(0).head(size).setZero();
    for (Index k = 0; k < points; ++k) {
      prefix.col(k + 1).head(size).array() =
          prefix.col(k).head(size).array() +
          (estimates.col(k).array().square() - (statistic[k] - slack[k]));
    }
    count_runs(prefix, options.wrap, counts);
  }
  const double own = exhaustive ? 0 : 1;  // the data count as a draw, once
  return {(largest_counts(counts).array() + own) / (real(draws) + own),
          (counts.diagonal(-1).array() + own) / (real(draws) + own), draws};
}

inline Matrix checked_copy(const Curves& x, const VectorRef& null, const char* name) {
  check_points(x, null.size(), name);
  check_curve_count(x.rows(), name);
  check_values(x, name, false);
  check_finite(null, "null");
  check_values(null.transpose(), "null");
  if (x.cols() < 2 || x.cols() > 5000) {
    fail(ErrorCode::unsupported, "interval-wise testing takes 2 to 5000 points, got ", x.cols(),
         "; its cost grows with their square, so thin the grid");
  }
  return Matrix::NullaryExpr(x.rows(), x.cols(),
                             [&](Index i, Index k) { return x(i, k) - null[k]; });
}

}  // namespace detail

/// Tests that the curves are symmetric about `null`, by flipping signs.
inline IntervalWiseResult interval_wise_test(const Curves& x, const VectorRef& null,
                                             const IntervalWiseOptions& options = {}) {
  detail::check_resample_count(options.n_resamples);
  const Index curves = x.rows();
  const bool exhaustive = detail::can_enumerate(curves, options.n_resamples);
  detail::Random random(options.seed);
  return detail::interval_wise(detail::checked_copy(x, null, "x"), Vector::Ones(curves),
                               exhaustive ? Index{1} << curves : options.n_resamples, exhaustive,
                               options, [&](Index draw, double* weights) {
                                 random.signs(
                                     exhaustive ? static_cast<std::uint64_t>(draw) : random.bits(),
                                     weights, curves);
                               });
}

/// Tests that x - null and y have one distribution, by permuting the group labels.
inline IntervalWiseResult interval_wise_test(const Curves& x, const Curves& y,
                                             const VectorRef& null,
                                             const IntervalWiseOptions& options = {}) {
  detail::check_resample_count(options.n_resamples);
  const Matrix first = detail::checked_copy(x, null, "x");
  const Matrix second = detail::checked_copy(y, Vector::Zero(null.size()), "y");
  const Index curves = x.rows() + y.rows();
  Matrix data(curves, null.size());
  data << first, second;
  data.rowwise() -= data.colwise().mean().eval();

  Vector observed(curves);  // ascending, as next_permutation starts
  observed << Vector::Constant(x.rows(), -1 / detail::real(x.rows())),
      Vector::Constant(y.rows(), 1 / detail::real(y.rows()));
  double splits = 1;
  for (Index i = 1; i <= x.rows() && splits < 1e15; ++i)
    splits = splits * detail::real(y.rows() + i) / detail::real(i);
  const bool exhaustive = splits <= detail::real(options.n_resamples);
  Vector labels = observed;
  detail::Random random(options.seed);
  return detail::interval_wise(std::move(data), observed,
                               exhaustive ? static_cast<Index>(splits) : options.n_resamples,
                               exhaustive, options, [&](Index, double* weights) {
                                 if (exhaustive)
                                   std::next_permutation(labels.data(), labels.data() + curves);
                                 for (Index i = curves - 1; i > 0 && !exhaustive; --i)
                                   std::swap(labels[i], labels[random.below(i + 1)]);
                                 std::copy_n(labels.data(), curves, weights);
                               });
}

}  // namespace fairband
