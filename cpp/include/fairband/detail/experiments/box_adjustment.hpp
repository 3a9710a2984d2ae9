// Box's (1954) degrees of freedom for the classical F of a within effect, where sphericity may
// fail.
//
// The k q contrasts c have the covariance V, the sum over the cells g of S_g (x) M_g, as in
// contrast_covariance.hpp. Then F = c'c / tr V has about the degrees of freedom
//
//     df1 = (tr V)^2 / tr V^2,     df2 = (tr V)^2 / sum_g ((tr M_g)^2 tr S_g^2 / df_g).
//
// With one pooled S these are k f and nu f, for f = (tr S)^2 / tr S^2. With a covariance for each
// cell, F is the statistic of Brunner, Dette and Munk (1997). Each df is taken at its lower
// quartile over the grid, since a point's own df, or their mean, can double the false positives.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "fairband/detail/estimates/estimate.hpp"
#include "fairband/detail/experiments/between_model.hpp"
#include "fairband/detail/experiments/hypothesis.hpp"

namespace fairband::detail {

/// It is interpolated linearly between two values.
inline double lower_quartile(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const double place = real(size_of(values) - 1) / 4;
  const auto below = static_cast<std::size_t>(place);
  const std::size_t above = std::min(below + 1, values.size() - 1);
  return between(values[below], values[above], place - std::floor(place));
}

class BoxAdjustment {
 public:
  /// `separate` keeps a covariance for each cell. The curves must then have a single component.
  BoxAdjustment(const Hypothesis& hypothesis, bool separate, Index points)
      : hypothesis_(hypothesis),
        separate_(separate),
        numerator_dfs_(hypothesis.law_q()),
        denominator_parts_(hypothesis.law_q()),
        f_factors_(Vector::Ones(points)) {}

  /// Takes in a usable point. `residuals` has a row for each subject of the model.
  void add_point(Index k, const BetweenModel& model, const Columns& residuals) {
    const double k_between = real(hypothesis_.between);
    const double df = real(model.linear().df());
    for (Index component = 0; component < hypothesis_.law_q(); ++component) {
      set_scatters(model, residuals, component * hypothesis_.stacked);
      const Traces traces = separate_ ? separate_traces(model.cell_weights()) : pooled_traces(df);
      numerator_dfs_[component].push_back(square(traces.of_v) / traces.of_v_squared);
      denominator_parts_[component].push_back(square(traces.of_v) / traces.noise / df);
      f_factors_[k] = k_between / df / traces.of_v;  // The scatters have a trace of 1 in all.
    }
  }

  /// Turns the radii and df of the classical test into the adjusted ones, and returns the k of
  /// their law. With several components, the least spherical one counts.
  double apply(Estimate& estimate) const {
    if (numerator_dfs_[0].empty()) return 1;
    double law_k = infinity, part = infinity;
    for (Index component = 0; component < hypothesis_.law_q(); ++component) {
      law_k = std::min(law_k, lower_quartile(numerator_dfs_[component]));
      part = std::min(part, lower_quartile(denominator_parts_[component]));
    }
    law_k = std::max(law_k, 1.0);  // Only rounding can take it below.
    for (Index k = 0; k < estimate.size(); ++k) {
      if (!estimate.is_usable(k)) continue;
      estimate.value[k] *= std::sqrt(f_factors_[k] * law_k / real(hypothesis_.law_k()));
      estimate.local_df[k] *= part / real(hypothesis_.stacked);
    }
    return law_k;
  }

 private:
  struct Traces {
    double of_v, of_v_squared;
    double noise;  ///< The denominator of df2.
  };

  /// Column g gets the scatter matrix of cell g, or column 0 that of all. They are scaled so that
  /// their traces sum to 1, which keeps their squares in range.
  void set_scatters(const BetweenModel& model, const Columns& residuals, Index first_response) {
    const Index q = hypothesis_.stacked;
    const double scale = 1 / sum_of_squares(&residuals(0, first_response), residuals.rows() * q);
    scatters_.setZero(q * q, separate_ ? model.cell_weights().counts.size() : 1);
    for (Index j = 0; j < q; ++j) {
      const double* const first = &residuals(0, first_response + j);
      for (Index l = 0; l < q; ++l) {
        const double* const second = &residuals(0, first_response + l);
        for (Index i = 0; i < residuals.rows(); ++i) {
          scatters_(l + q * j, separate_ ? model.cell(i) : 0) += first[i] * second[i] * scale;
        }
      }
    }
  }

  /// Each column of `matrices` holds a square matrix of this order.
  static double trace(const Matrix& matrices, Index g, Index order) {
    double sum = 0;
    for (Index i = 0; i < order; ++i) sum += matrices(i + order * i, g);
    return sum;
  }

  /// The trace of the product of two symmetric matrices.
  static double trace_of_product(const Matrix& matrices, Index g, Index h) {
    return dot(&matrices(0, g), &matrices(0, h), matrices.rows());
  }

  /// The weights are orthonormal, so the M_g sum to the identity.
  Traces pooled_traces(double df) const {
    const double k = real(hypothesis_.between);
    const double of_s_squared = trace_of_product(scatters_, 0, 0) / square(df);
    return {k / df, k * of_s_squared, k * k * of_s_squared / df};
  }

  Traces separate_traces(const CellWeights& cells) const {
    Traces traces{0, 0, 0};
    for (Index g = 0; g < scatters_.cols(); ++g) {
      if (cells.counts[g] == 0) continue;
      const double of_m = trace(cells.products, g, hypothesis_.between);
      traces.of_v += of_m * trace(scatters_, g, hypothesis_.stacked) / cells.df[g];
      traces.noise += square(of_m / cells.df[g]) * trace_of_product(scatters_, g, g) / cells.df[g];
      for (Index h = 0; h < scatters_.cols(); ++h) {
        if (cells.counts[h] == 0) continue;
        traces.of_v_squared += trace_of_product(cells.products, g, h) *
                               trace_of_product(scatters_, g, h) / (cells.df[g] * cells.df[h]);
      }
    }
    return traces;
  }

  Hypothesis hypothesis_;
  bool separate_;
  // For each component and usable point: df1, and df2 as a multiple of the residual df.
  std::vector<std::vector<double>> numerator_dfs_, denominator_parts_;
  Vector f_factors_;  // What turns the classical F at each point into c'c / tr V.
  Matrix scatters_;
};

}  // namespace fairband::detail
