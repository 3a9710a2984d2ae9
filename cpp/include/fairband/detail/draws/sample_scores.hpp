// The scores of one sample under flips of sign, and of two groups under new labels.
//
// A t statistic with nu degrees of freedom scores (nu - 1/2) log(1 + t^2 / nu). That is close to a
// chi-square whatever nu is, so points with different df can share a maximum. A point scores 0
// where a draw leaves it too few curves, or no spread.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "fairband/detail/draws/exact_draws.hpp"
#include "fairband/detail/draws/subset_sums.hpp"
#include "fairband/detail/estimates/estimate.hpp"
#include "fairband/detail/numerics/vector_math.hpp"

namespace fairband::detail {

/// A spread below this part of a point's sum of squares is rounding.
inline constexpr double nil_part = 1e-13;

/// Curves whose squares sum to 1 at each point. They have a row a point and a column a curve.
struct ScaledCurves {
  /// `curves` has that layout, and NaN for holes. Points that have no spread by `status` become 0.
  ScaledCurves(const Matrix& curves, const PointStatuses& status, bool centred)
      : values(curves.rows(), curves.cols()), counts(Vector::Zero(curves.rows())) {
    for (Index k = 0; k < curves.rows(); ++k)
      scale_point(k, curves, status[k] != no_spread, centred);
    if (every(curves, is_number)) return;
    seen.resize(curves.rows(), curves.cols());
    for (Index i = 0; i < seen.size(); ++i) seen.data()[i] = is_number(curves.data()[i]) ? 1 : 0;
  }

  bool has_holes() const { return seen.size() > 0; }

  Matrix values;  ///< A hole is 0.
  Matrix seen;    ///< 1 or 0; empty without holes.
  Vector counts;  ///< The curves that are seen at each point.

 private:
  void scale_point(Index k, const Matrix& curves, bool has_spread, bool centred) {
    const auto sum_over_seen = [&](auto term) {
      double sum = 0;
      for (Index i = 0; i < curves.cols(); ++i) {
        if (is_number(curves(k, i))) sum += term(curves(k, i));
      }
      return sum;
    };
    counts[k] = sum_over_seen([](double /*value*/) { return 1.0; });
    // The kernel takes the centred values to sum to 0, so the rounding of the mean is removed too.
    const double share = centred ? 1 / std::max(counts[k], 1.0) : 0;
    const double mean = share * sum_over_seen([](double value) { return value; });
    const double rest = share * sum_over_seen([&](double value) { return value - mean; });
    const double squares = sum_over_seen([&](double value) { return square(value - mean - rest); });
    const double factor = has_spread && squares > 0 ? 1 / std::sqrt(squares) : 0;
    for (Index i = 0; i < curves.cols(); ++i) {
      values(k, i) = is_number(curves(k, i)) ? (curves(k, i) - mean - rest) * factor : 0;
    }
  }
};

/// The square of a sum, or 0 if it lies on a side that is not tested.
FAIRBAND_INLINE Pack tested_square(Pack sum, Alternative side) {
  if (side == Alternative::two_sided) return sum * sum;
  return sum * (side == Alternative::greater ? larger(sum, 0.0) : 0.0 - larger(0.0 - sum, 0.0));
}

constexpr Alternative opposite(Alternative side) {
  if (side == Alternative::two_sided) return side;
  return side == Alternative::greater ? Alternative::less : Alternative::greater;
}

/// With r^2 the squared sum over the count, t^2 / nu is r^2 / (1 - r^2), and the score is
/// -(nu - 1/2) log(1 - r^2).
struct SignKernel {
  using Sums = SubsetSums<1>;

  /// Raises `largest` for each draw, at the pack of points from `first` on.
  void raise(Index first, PointRange range, Sums& sums, Pack* largest) const {
    Pack unflipped = 0.0;
    sums.set_terms([&](Index curve) {
      const Pack value = load_within(&curves.values(0, curve), first, range);
      unflipped = unflipped + value;
      return Sums::Sums{value * -2.0};
    });
    const Pack count = load_within(curves.counts.data(), first, range);
    const Pack inverse_count = at_most(needed, count) & (1.0 / count);
    const auto squared_correlation = [=, side = side](Pack change) {
      const Pack squared = tested_square(unflipped + change, side) * inverse_count;
      return at_most(squared, 1 - nil_part) & squared;
    };
    if (curves.has_holes()) {
      sums.each_draw(0, sums.draws(), [=](Index i, const Sums::Sums& change) {
        largest[i] = larger(score_of(squared_correlation(change[0]), count), largest[i]);
      });
    } else {
      // All points have one df, so the logarithm can wait for the maximum.
      sums.each_draw(0, sums.draws(), [=](Index i, const Sums::Sums& change) {
        largest[i] = larger(squared_correlation(change[0]), largest[i]);
      });
    }
  }

  /// Turns what `raise` left of some draws into their scores.
  Pack finish(Pack largest) const {
    return curves.has_holes() ? largest : score_of(largest, curves.counts[0]);
  }

  static FAIRBAND_INLINE Pack score_of(Pack squared_correlation, Pack count) {
    return (count - 1.5) * log1p_positive(squared_correlation / (1.0 - squared_correlation));
  }

  const ScaledCurves& curves;
  double needed;  ///< The curves that a point needs.
  Alternative side;
};

/// The formulas of Welch's t, or of the pooled one, for given counts of the two groups.
///
/// Let S and Q be the first group's sum and sum of squares. The second then has -S and 1 - Q. So
/// each group's scatter is linear in Q and S^2, and so are v and w in
///
///     t^2 = S^2 / v,     1 / nu = 1 / (n - 2) + (w / v)^2.
///
/// The second formula is Satterthwaite's, rearranged. For the pooled t, w is 0.
class TwoGroupForm {
 public:
  /// Both counts must be at least 2.
  FAIRBAND_INLINE TwoGroupForm(Pack first_count, Pack second_count, bool pooled)
      : inverse_df_(1.0 / (first_count + second_count - 2.0)) {
    const Pack per_first = 1.0 / first_count, per_second = 1.0 / second_count;
    const Pack per_first_df = 1.0 / (first_count - 1.0), per_second_df = 1.0 / (second_count - 1.0);
    const Pack to_sum = 1.0 / (per_first + per_second);  // From the difference of the means to S.
    const auto of_scatters = [&](Pack first, Pack second) {
      return Linear{second, first - second, 0.0 - mul_add(first, per_first, second * per_second)};
    };
    if (pooled) {
      variance_ = of_scatters(to_sum * inverse_df_, to_sum * inverse_df_);
      imbalance_ = of_scatters(0.0, 0.0);
    } else {
      const Pack first = to_sum * to_sum * per_first * per_first_df;
      const Pack second = to_sum * to_sum * per_second * per_second_df;
      const Pack scale = 1.0 / root(per_first_df + per_second_df);
      variance_ = of_scatters(first, second);
      imbalance_ = of_scatters(first * per_first_df * scale, 0.0 - second * per_second_df * scale);
    }
  }

  /// The score is `weight` log(1 + y) / y, with y = t^2 / nu.
  struct ScoreParts {
    Pack weight, y;
  };

  /// A lane whose variance is below `least_variance` scores 0.
  FAIRBAND_INLINE ScoreParts parts(Pack sum, Pack squares, Pack least_variance,
                                   Alternative side) const {
    const Pack squared_sum = sum * sum;
    const Pack variance = variance_(squares, squared_sum);
    const Pack inverse = at_most(least_variance, variance) & (1.0 / variance);
    const Pack imbalance = imbalance_(squares, squared_sum) * inverse;
    const Pack t_squared = tested_square(sum, side) * inverse;
    const Pack y = t_squared * mul_add(imbalance, imbalance, inverse_df_);
    return {mul_add(y, -0.5, t_squared), y};
  }

 private:
  struct Linear {
    Pack constant, of_squares, of_squared_sum;

    FAIRBAND_INLINE Pack operator()(Pack squares, Pack squared_sum) const {
      return mul_add(of_squared_sum, squared_sum, mul_add(of_squares, squares, constant));
    }
  };

  Pack inverse_df_;
  Linear variance_{}, imbalance_{};
};

/// With holes, each draw has counts of its own, which are a third term to sum.
template <bool HasHoles>
struct SplitKernel {
  using Sums = SubsetSums<HasHoles ? 3 : 2>;

  FAIRBAND_KERNEL void raise(Index first, PointRange range, Sums& sums, Pack* largest) const {
    sums.set_terms([&](Index curve) {
      typename Sums::Sums terms;
      terms[0] = load_within(&curves.values(0, curve), first, range);
      terms[1] = terms[0] * terms[0];
      if constexpr (HasHoles) terms[2] = load_within(&curves.seen(0, curve), first, range);
      return terms;
    });
    const Pack count = load_within(curves.counts.data(), first, range);
    const auto least_variance = [&](Pack first_count) {
      const Pack has_enough =
          at_most(needed[0], first_count) & at_most(needed[1], count - first_count);
      return select(has_enough, nil_part, infinity);
    };
    const TwoGroupForm same_form(first_size, larger(count - first_size, 2.0), pooled);
    const Pack same_least = least_variance(first_size);
    const Alternative tested = side;  // A member would be read anew after every store of a pack.
    const auto parts_of = [&](const typename Sums::Sums& own) {
      if constexpr (HasHoles) {
        const TwoGroupForm form(larger(own[2], 2.0), larger(count - own[2], 2.0), pooled);
        return form.parts(own[0], own[1], least_variance(own[2]), tested);
      } else {
        return same_form.parts(own[0], own[1], same_least, tested);
      }
    };

    // The logarithms have a loop of their own, since one long chain of operations runs slower. The
    // two loops take turns, so that what passes between them stays in the nearest cache.
    constexpr Index turn = 64;
    std::array<Pack, turn> weights, ys;
    for (Index begin = 0; begin < sums.draws(); begin += turn) {
      const Index end = std::min(begin + turn, sums.draws());
      sums.each_draw(begin, end, [&](Index i, const typename Sums::Sums& own) {
        const TwoGroupForm::ScoreParts parts = parts_of(own);
        weights[i - begin] = parts.weight;
        ys[i - begin] = parts.y;
      });
      for (Index i = begin; i < end; ++i) {
        largest[i] = larger(weights[i - begin] * log1p_over_argument(ys[i - begin]), largest[i]);
      }
    }
  }

  static Pack finish(Pack largest) { return largest; }

  const ScaledCurves& curves;
  double first_size;
  std::array<double, 2> needed;  ///< The curves of each group that a point needs.
  bool pooled;
  Alternative side;
};

/// Takes a kernel over each interval, a pack of points at a time.
template <class Kernel>
class SampleMaxima {
 public:
  SampleMaxima(Kernel kernel, const ExactDraws& draws, Matrix& maxima)
      : kernel_(std::move(kernel)),
        sums_(kernel_.curves.values.cols()),
        draws_(draws),
        maxima_(maxima) {}

  void operator()(const DrawBlock<Word>& block) {
    sums_.set_draws(block);
    for (Index j = 0; j < maxima_.cols(); ++j) {
      largest_.assign(static_cast<std::size_t>(sums_.draws()), 0.0);
      const PointRange range = points_of(draws_.grid(), draws_.partition(), j);
      for (Index first = range.begin; first < range.end; first += Pack::width) {
        kernel_.raise(first, range, sums_, largest_.data());
      }
      Span own(&maxima_(block.first, j), block.count);
      for (Index i = 0; i < block.count; ++i) own[i] = largest_lane(largest_.data()[i]);
      each_pack(block.count, [&](PackCursor at) { at.set(own, kernel_.finish(at(own))); });
    }
  }

 private:
  static double largest_lane(Pack values) {
    double largest = 0;
    for (const double lane : lanes_of(values)) largest = std::max(largest, lane);
    return largest;
  }

  Kernel kernel_;
  typename Kernel::Sums sums_;
  std::vector<Pack> largest_;  // for each draw, so far on this interval
  const ExactDraws& draws_;
  Matrix& maxima_;
};

template <class Scheme, class Kernel>
Matrix sample_maxima(Scheme scheme, const Kernel& kernel, const ExactDraws& draws) {
  const Matrix& values = kernel.curves.values;
  return draws.maxima_of(
      std::move(scheme), Kernel::Sums::block_size(values.cols(), values.rows()),
      [&](Matrix& maxima) { return SampleMaxima<Kernel>(kernel, draws, maxima); });
}

/// `curves` has a row a point and a column a curve, less the null, and `status` is the data's own.
inline Matrix maxima_of_signs(const Matrix& curves, const PointStatuses& status,
                              const ExactDraws& draws) {
  const ScaledCurves scaled(curves, status, /*centred=*/false);
  const SignKernel kernel{scaled, needed_count(draws.options(), curves.cols()),
                          draws.options().alternative};
  return sample_maxima(Signs(curves.cols(), draws.source()), kernel, draws);
}

/// The same for the mean of the curves x less that of y.
inline Matrix maxima_of_splits(const Matrix& x, const Matrix& y, bool pooled,
                               const PointStatuses& status, const ExactDraws& draws) {
  // A draw picks the first group, which costs less if that is the smaller one.
  const bool is_swapped = y.cols() < x.cols();
  const Matrix& first = is_swapped ? y : x;
  const Matrix& second = is_swapped ? x : y;
  const Alternative side =
      is_swapped ? opposite(draws.options().alternative) : draws.options().alternative;
  const Index first_size = first.cols();
  Matrix curves(first.rows(), first_size + second.cols());
  std::copy_n(first.data(), first.size(), curves.data());
  std::copy_n(second.data(), second.size(), curves.data() + first.size());

  const ScaledCurves scaled(curves, status, /*centred=*/true);
  const Splits scheme(first_size, curves.cols(), draws.source());
  const std::array<double, 2> needed = {needed_count(draws.options(), first_size),
                                        needed_count(draws.options(), second.cols())};
  if (scaled.has_holes()) {
    return sample_maxima(scheme, SplitKernel<true>{scaled, real(first_size), needed, pooled, side},
                         draws);
  }
  return sample_maxima(scheme, SplitKernel<false>{scaled, real(first_size), needed, pooled, side},
                       draws);
}

}  // namespace fairband::detail
