// One law for t, F, Hotelling's T^2 and Wilks' Lambda.
//
// A hypothesis has k degrees of freedom, on q responses with nu residual ones. Its radius is
// R = sqrt(nu (1 / Lambda - 1)), so R^2 is k F for q = 1, and T^2 for k = 1. By Rao (1951),
// Lambda^(1/c) is Beta(df2 / 2, df1 / 2), exactly so if k or q is at most 2.
//
// R^2 / nu is the squared cotangent of an angle between subspaces, whose derivative is tau N /
// chi_d with d = nu + k - q + 1. That gives the crossing rate f(u) a psi(s / a), with the speed a =
// tau (nu + u^2) / sqrt(nu d) and W ~ t_d. It is exact if k or q is 1, and otherwise takes the
// fastest case, of a single root.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "fairband/detail/laws/mean_excess.hpp"
#include "fairband/detail/laws/packed_rates.hpp"
#include "fairband/detail/numerics/beta.hpp"

namespace fairband {

/// It has one tail. With k = q = 1 that is both tails of Dist::student.
class RadiusLaw {
 public:
  RadiusLaw(double k, double q, double df)
      : df_(checked(k, q, df)),
        root_(k * k + q * q > 5 ? std::sqrt((k * k * q * q - 4) / (k * k + q * q - 5)) : 1),
        a_((root_ * (df - (q - k + 1) / 2) - k * q / 2 + 1) / 2),
        b_(k * q / 2),
        log_beta_(detail::log_beta(a_, b_)),
        speed_(std::sqrt(df / (df + k - q + 1))),
        excess_(df + k - q + 1) {}

  /// Those of the F scale.
  double numerator_df() const { return 2 * b_; }
  double denominator_df() const { return 2 * a_; }
  double f_value(double height) const {
    const double y = height * height / df_;
    return a_ / b_ * (root_ == 1 ? y : std::expm1(std::log1p(y) / root_));
  }

  double tail(double height) const {
    if (height <= 0) return 1;
    const auto [z, rest] = exponent_and_rest(height);
    const double x = std::exp(-z);
    const double front = std::exp(b_ * std::log(rest) - a_ * z - log_beta_);
    if (x < (a_ + 1) / (a_ + b_ + 2)) return front * detail::beta_fraction(a_, b_, x);
    return 1 - front * detail::beta_fraction(b_, a_, rest);
  }

  double rate(double height, double slope, double roughness) const {
    if (height < 0) return 0;
    height = std::max(height, 1e-100);
    const auto [z, rest] = exponent_and_rest(height);
    const double front =
        2 * height / (root_ * df_) * std::exp((b_ - 1) * std::log(rest) - a_ * z - log_beta_);
    return front * excess_.scaled(slope / (1 + height * height / df_), speed_ * roughness);
  }

  /// The same for several packs, in place of the heights.
  template <std::size_t N>
  FAIRBAND_INLINE void rates(std::array<detail::Pack, N>& values, double slope,
                             const std::array<detail::Pack, N>& roughness) const {
    using detail::Pack;
    std::array<Pack, N> y, z, speeds;
    Pack sound = detail::at_most(0.0, 0.0);
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      y[i] = values[i] * values[i] * (1 / df_);
      speeds[i] = roughness[i] * speed_ * (y[i] + 1.0);
      sound = sound & at_most(1e-50, values[i]) & at_most(root_ == 1 ? 0 : 1e-4, y[i]);
    }
    if (!all(sound)) return detail::rates_by_lanes(*this, values, slope, roughness);
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) z[i] = log1p_positive(y[i]);
    // y becomes -log(1 - Lambda^(1/c)), by way of the odds. With b = 1 it plays no part.
    if (root_ != 1) {
      for (std::size_t i = 0; i < N; ++i) y[i] = exp_negative(z[i] * (1 / root_)) - 1.0;
    }
    if (b_ != 1) {
      FAIRBAND_UNROLL
      for (std::size_t i = 0; i < N; ++i) y[i] = log1p_positive(1.0 / y[i]);
    }
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      const Pack log_density = mul_add(y[i], 1 - b_, mul_add(z[i], -a_ / root_ - 1, -log_beta_));
      values[i] = exp_negative(log_density) * values[i] * (2 / (root_ * df_));
    }
    excess_.scale(values, slope, speeds);
  }

 private:
  static double checked(double k, double q, double df) {
    if (!(k >= 1 && q >= 1 && df > q && df < 1e15 && k < 1e15)) {
      detail::fail(ErrorCode::invalid_option,
                   "the radius law needs k >= 1, q >= 1 and a finite df above q; got ", k, ", ", q,
                   " and ", df);
    }
    return df;
  }

  /// -log Lambda^(1/c), and 1 - Lambda^(1/c).
  std::pair<double, double> exponent_and_rest(double height) const {
    const double y = height * height / df_, z = detail::log_of_one_plus(y) / root_;
    return {z, root_ == 1 ? y / (1 + y) : -std::expm1(-z)};
  }

  double df_;
  double root_;  // c
  double a_, b_;
  double log_beta_;
  double speed_;
  detail::MeanExcess excess_;
};

}  // namespace fairband
