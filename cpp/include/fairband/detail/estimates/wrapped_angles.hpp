// Whether values are angles that wrap around, as from 359 degrees to 0. The mean of such values
// lies on the wrong side of the circle. The place where they jump is called the cut.
#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "fairband/curves.hpp"
#include "fairband/detail/numerics/simd.hpp"

namespace fairband::detail {

/// The one or two samples of a band. They are on the same points.
using SampleList = std::initializer_list<const Curves*>;

/// Calls `use(value, before)` with every value that is seen at the points from `begin` up to `end`.
/// `before` is the one seen last in the same curve, or the value itself if it is the first.
template <class Use>
void each_value(SampleList samples, Index begin, Index end, Use&& use) {
  for (const Curves* sample : samples) {
    sample->visit([&](const auto& x) {
      for (Index i = 0; i < x.rows; ++i) {
        double before = not_a_number;
        for (Index k = begin; k < end; ++k) {
          const double value = x(i, k);
          if (std::isnan(value)) continue;
          use(value, std::isnan(before) ? value : before);
          before = value;
        }
      }
    });
  }
}

/// Calls `use(value)` with every value that is seen at point k.
template <class Use>
void each_value_at(SampleList samples, Index k, Use&& use) {
  each_value(samples, k, k + 1, [&](double value, double /*before*/) { use(value); });
}

/// Angles that are printed to three digits, such as 3.14 for pi, can span a little over one turn.
inline constexpr double most_turns = 1.002;

/// Whether the values at all points behave as angles that are cut near `low`.
inline bool behave_as_angles(SampleList samples, double low, double period) {
  // Angles run either from minus half a turn or from 0. The middle lies opposite the cut.
  const bool signed_angles = low < -period / 4;
  const double middle = signed_angles ? 0 : period / 2;
  double furthest = 0, nearest = infinity;  // from the middle
  double largest_step = 0;
  double steps_on_circle = 0;  // the sum of the steps, each taken the shorter way round
  double count = 0;
  const Index points = (*samples.begin())->cols();
  each_value(samples, 0, points, [&](double value, double before) {
    furthest = std::max(furthest, std::abs(value - middle));
    nearest = std::min(nearest, std::abs(value - middle));
    const double step = std::abs(value - before);
    largest_step = std::max(largest_step, step);
    steps_on_circle += std::min(step, period - step);
    count += 1;
  });

  const bool fit_one_turn = furthest <= most_turns / 2 * period;
  const bool move_smoothly = steps_on_circle < count * period / 12;  // 30 degrees on average
  const bool jump_across_cut = largest_step > 0.8 * period;
  const bool avoid_middle = nearest > period / 6;  // by 60 degrees
  if (!fit_one_turn || !move_smoothly) return false;
  return jump_across_cut || avoid_middle;
}

/// The sum of squared deviations at point k, after adding `turn` to the values below `middle`.
/// Adding a whole period moves the cut to `middle`.
inline double scatter_after_turning(SampleList samples, Index k, double middle, double turn) {
  double count = 0, sum = 0, squares = 0;
  each_value_at(samples, k, [&](double value) {
    const double moved = value - middle + (value < middle ? turn : 0);
    count += 1;
    sum += moved;
    squares += moved * moved;
  });
  return squares - sum * sum / count;
}

/// The mean of the values that are seen at point k; NaN if there are none.
inline double mean_at(const Curves* sample, Index k) {
  double count = 0, sum = 0;
  each_value_at({sample}, k, [&](double value) {
    count += 1;
    sum += value;
  });
  return count > 0 ? sum / count : not_a_number;
}

/// Whether the means of two samples differ by 360 degrees, give or take 60, wherever both are seen.
/// Unwrapping each sample on its own can leave them so. Radians are not judged, since curves of any
/// kind often differ by about 6.
inline bool lie_a_turn_apart(SampleList samples, Index k) {
  if (samples.size() != 2) return false;
  const Curves* const first = *samples.begin();
  const Curves* const second = *(samples.begin() + 1);
  const auto excess_at = [&](Index l) {
    return std::abs(std::abs(mean_at(first, l) - mean_at(second, l)) - 360);
  };
  constexpr double tolerance = 60;
  const bool apart_here = excess_at(k) <= tolerance;
  if (!apart_here) return false;
  for (Index l = 0; l < first->cols(); ++l) {
    if (excess_at(l) > tolerance) return false;
  }
  return true;
}

/// The period at which the values at point k wrap around: 360, 2 pi, or 0 if they do not.
FAIRBAND_KERNEL inline double wrapping_period(SampleList samples, Index k) {
  constexpr double widest_radians = 7;  // 2 pi, rounded up
  constexpr double fewest_turns = 0.85;

  double low = infinity, high = -infinity;
  each_value_at(samples, k, [&](double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  });
  const double range = high - low;
  const double period = range > widest_radians ? 360 : 2 * pi;
  if (range > 300 && lie_a_turn_apart(samples, k)) return 360;
  const bool nearly_close_circle = range > fewest_turns * period && range < most_turns * period;
  if (!nearly_close_circle) return 0;

  // Wrapped values keep under a third of their variance when the circle is cut at the opposite
  // side. Uniform angles keep all of it.
  const double middle = (low + high) / 2;
  const double as_given = scatter_after_turning(samples, k, middle, 0);
  const double cut_opposite = scatter_after_turning(samples, k, middle, period);
  const bool gather_at_cut = 3 * cut_opposite < as_given;
  if (!gather_at_cut) return 0;
  return behave_as_angles(samples, low, period) ? period : 0;
}

}  // namespace fairband::detail
