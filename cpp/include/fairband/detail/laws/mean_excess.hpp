// psi(x) = E max(W - x, 0) for a t variable W, which every crossing rate with a closed form shares.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "fairband/detail/laws/packed_t.hpp"

namespace fairband::detail {

class MeanExcess {
 public:
  explicit MeanExcess(double df) : velocity_(df) {
    // psi'' is the density of W, so psi(x) + x / 2 is its binomial series integrated twice.
    const double inverse = 1 / velocity_.df();
    double coefficient = velocity_.peak();
    series_[0] = coefficient / (1 - inverse);
    for (std::size_t j = 1; j < series_.size(); ++j) {
      const auto n = static_cast<double>(2 * j);
      series_[j] = coefficient / ((n - 1) * n);
      coefficient *= -(1 + (n - 1) * inverse) / n;
    }
    // The series alternates: it serves while the first term left out is below 1e-12.
    constexpr double n = 2 * terms;
    reach_ = std::pow(1e-12 * (n - 1) * n / std::abs(coefficient), 1.0 / terms);
  }

  /// speed psi(slope / speed), which is max(-slope, 0) at a speed of 0.
  double scaled(double slope, double speed) const {
    const double x = slope / speed;
    if (x * x <= reach_) return speed * series(x);
    const double drift = std::max(-slope, 0.0);  // psi(x) = psi(-x) - x
    return speed > 0 ? drift + speed * velocity_.mean_excess(std::abs(x)) : drift;
  }

  /// Multiplies each of `values` by the same, for packs of speeds.
  template <std::size_t N>
  FAIRBAND_INLINE void scale(std::array<Pack, N>& values, double slope,
                             const std::array<Pack, N>& speeds) const {
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      const Pack x = slope / speeds[i];
      const Pack in_reach = at_most(x * x, reach_);
      Pack excess = speeds[i] * series(x);
      if (!all(in_reach))
        excess =
            select(in_reach, excess, mul_add(speeds[i], beyond_series(x), std::max(-slope, 0.0)));
      values[i] = values[i] * excess;
    }
  }

 private:
  static constexpr std::size_t terms = 12;

  template <class Value>
  FAIRBAND_INLINE Value series(Value x) const {
    return mul_add(x, Value(-0.5), polynomial(series_, x * x));
  }

  /// psi(|x|), as StudentT::mean_excess finds it in the tail. Lanes within the series' reach would
  /// converge slowly, so they are moved out of the way.
  Pack beyond_series(Pack x) const {
    const Pack plain = x * x;
    const Pack squared = select(at_most(reach_, plain) & at_most(plain, 1e200), plain, 1e200);
    const double df = std::min(velocity_.df(), 1e17);
    const Pack kernel = exp_negative(log1p_positive(squared * (1 / df)) * ((1 - df) / 2));
    return larger(kernel * velocity_.peak() * (df / (df - 1) - tail_fraction(df, squared)), 0.0);
  }

  StudentT velocity_;
  std::array<double, terms> series_{};
  double reach_ = 0;  // of the series, in x^2
};

}  // namespace fairband::detail
