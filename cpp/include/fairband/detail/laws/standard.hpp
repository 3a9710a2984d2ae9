// The laws of Gaussian and t processes (Liebl and Reimherr, Corollaries 3.2 and 3.3).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "fairband/choices.hpp"
#include "fairband/detail/laws/packed_rates.hpp"
#include "fairband/detail/numerics/vector_math.hpp"
#include "fairband/student_t.hpp"

namespace fairband {

namespace detail {

inline double checked_df(double df) {
  if (!(df > 1)) {
    fail(ErrorCode::invalid_option, "df must be greater than 1, got ", df,
         "; leave it out if the standard error is known");
  }
  return df;
}

}  // namespace detail

/// The three laws with a closed form. For height u, slope s and roughness tau,
///
///     rate = f(u) a psi(s / a),   psi(x) = E max(W - x, 0),
///
/// where f is the t density with df degrees of freedom and W is t with df + 1. With
/// w = 1 + u^2 / df, the speed a is tau sqrt(df / (df + 1)) times w (student) or sqrt(w)
/// (elliptical_t).
class StandardLaw {
 public:
  explicit StandardLaw(Dist dist = Dist::normal, double df = detail::infinity)
      : value_(dist == Dist::normal ? detail::infinity : detail::checked_df(df)),
        velocity_(value_.df() + 1),
        student_(dist == Dist::student),
        inverse_df_(1 / value_.df()),
        speed_(1 / std::sqrt(1 + inverse_df_)),
        offset_(student_ ? -1 : 0) {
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

  double tail(double height) const { return value_.tail(height); }

  double rate(double height, double slope, double roughness) const {
    const double w = 1 + height * height * inverse_df_;
    const double growth = student_ ? w : std::sqrt(w);
    const double front = value_.peak() * value_.kernel(height, offset_);  // f(u) times growth
    const double speed = speed_ * roughness;
    const double x = slope / (speed * growth);
    if (x * x <= reach_) return front * speed * (detail::polynomial(series_, x * x) - x / 2);
    const double drift = std::max(-slope, 0.0) / growth;  // psi(x) = psi(-x) - x
    return front * (speed > 0 ? drift + speed * velocity_.mean_excess(std::abs(x)) : drift);
  }

  /// The same for several packs, in place of the heights. Each stage runs over all of them before
  /// the next, so that the processor overlaps their long chains of dependent operations.
  template <std::size_t N>
  FAIRBAND_INLINE void rates(std::array<detail::Pack, N>& values, double slope,
                             const std::array<detail::Pack, N>& roughness) const {
    using detail::Pack;
    std::array<Pack, N> x, y;
    Pack in_reach = detail::at_most(0.0, 0.0);
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      y[i] = values[i] * values[i] * inverse_df_;
      x[i] = slope / (roughness[i] * speed_ * (student_ ? y[i] + 1.0 : detail::root(y[i] + 1.0)));
      in_reach = in_reach & at_most(x[i] * x[i], reach_);
    }
    if (!all(in_reach)) return detail::rates_by_lanes(*this, values, slope, roughness);
    if (value_.is_normal()) {
      for (Pack& value : values) value = value * value * -0.5;
    } else {
      const double power = -(value_.df() + offset_) / 2;
      FAIRBAND_UNROLL
      for (std::size_t i = 0; i < N; ++i) values[i] = log1p_positive(y[i]) * power;
    }
    const double factor = speed_ * value_.peak();
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      x[i] = roughness[i] * factor * mul_add(x[i], -0.5, detail::polynomial(series_, x[i] * x[i]));
    }
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) values[i] = exp_negative(values[i]) * x[i];
  }

 private:
  static constexpr std::size_t terms = 12;

  StudentT value_;
  StudentT velocity_;
  bool student_;
  double inverse_df_;
  double speed_;
  double offset_;
  std::array<double, terms> series_{};
  double reach_ = 0;  // of the series, in x^2
};

}  // namespace fairband
