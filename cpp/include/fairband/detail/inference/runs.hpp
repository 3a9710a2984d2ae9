// Counts over all runs of grid points, for interval-wise testing.
#pragma once

#include <algorithm>

#include "fairband/detail/numerics/simd.hpp"

namespace fairband::detail {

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
    for (Index j = 0; j < k; ++j) before = std::max(before, counts(j, k));
    largest[k] = std::max(largest[k], before);
  }
  double after = 0;  // among the complements of runs that start after the point
  for (Index k = points - 2; k >= 0; --k) {
    for (Index j = k + 2; j <= points; ++j) after = std::max(after, counts(k + 1, j));
    largest[k] = std::max(largest[k], after);
  }
  return largest;
}

}  // namespace fairband::detail
