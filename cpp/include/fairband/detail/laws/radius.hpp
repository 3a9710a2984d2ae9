// One law for t, F, Hotelling's T^2 and Wilks' Lambda.
//
// A hypothesis has k degrees of freedom, on q responses with nu residual ones. Its radius is
// R = sqrt(nu (1 / Lambda - 1)), so R^2 is k F for q = 1, and T^2 for k = 1. By Rao (1951),
// Lambda^(1/c) is Beta(df2 / 2, df1 / 2), exactly so if k or q is at most 2.
//
// R^2 / nu is the squared cotangent of an angle between subspaces. Along the grid, that angle has
// the derivative tau N / chi_d, where tau is the roughness, N is normal and d = nu + k - q + 1. So
// the crossing rate has the form of StandardLaw's, with f the density of R:
//
//     rate = f(u) a psi(s / a),   a = tau (nu + u^2) / sqrt(nu d),   W ~ t_d.
//
// This is exact if k or q is 1. Otherwise Lambda depends on several angles, and the formula assumes
// that a single one makes up all of R, which is the case in which R changes fastest.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "fairband/detail/laws/mean_excess.hpp"
#include "fairband/detail/laws/packed_rates.hpp"
#include "fairband/detail/numerics/beta.hpp"

namespace fairband {
namespace detail {

/// The two dimensions of a RadiusLaw, apart from its df.
struct RadiusShape {
  double k, q;

  /// Rao's c.
  double rao_root() const {
    if (k == 1 || q == 1 || k * k + q * q <= 5) return 1;
    return std::sqrt((k * k * q * q - 4) / (k * k + q * q - 5));
  }

  /// The degrees of freedom of Rao's F.
  double numerator_df() const { return k * q; }
  double denominator_df(double df) const {
    return rao_root() * (df - (q - k + 1) / 2) - k * q / 2 + 1;
  }

  /// A radius as Rao's F, which is (df2 / df1) (Lambda^(-1/c) - 1).
  double f_value(double radius, double df) const {
    const double y = radius * radius / df;
    const double odds = rao_root() == 1 ? y : std::expm1(std::log1p(y) / rao_root());
    return denominator_df(df) / numerator_df() * odds;
  }
};

}  // namespace detail

/// The radius is never negative, so it has one tail. With k = q = 1 it is |t|, and that tail is
/// both tails of Dist::student together.
class RadiusLaw {
 public:
  RadiusLaw(double k, double q, double df)
      : shape_{k, q},
        df_(checked(k, q, df)),
        rao_root_(shape_.rao_root()),
        half_df2_(shape_.denominator_df(df) / 2),
        half_df1_(shape_.numerator_df() / 2),
        log_beta_(detail::log_beta(half_df2_, half_df1_)),
        speed_(std::sqrt(df / (df + k - q + 1))),
        excess_(df + k - q + 1) {}

  /// The degrees of freedom of Rao's F.
  double numerator_df() const { return 2 * half_df1_; }
  double denominator_df() const { return 2 * half_df2_; }

  /// A radius as Rao's F.
  double f_value(double height) const { return shape_.f_value(height, df_); }

  double tail(double height) const {
    if (height <= 0) return 1;
    const auto [minus_log, complement] = beta_variable(height);
    const double a = half_df2_;
    const double b = half_df1_;
    const double x = std::exp(-minus_log);
    const double front = std::exp(b * std::log(complement) - a * minus_log - log_beta_);
    // Of I_x(a, b) and 1 - I_(1-x)(b, a), take the one whose fraction converges quickly.
    if (x < (a + 1) / (a + b + 2)) return front * detail::beta_fraction(a, b, x);
    return 1 - front * detail::beta_fraction(b, a, complement);
  }

  double rate(double height, double slope, double roughness) const {
    if (height < 0) return 0;
    height = std::max(height, 1e-100);  // At 0 the log below would be infinite.
    const auto [minus_log, complement] = beta_variable(height);
    // The speed a grows with the height by the factor 1 + u^2 / nu. That factor is moved out of
    // a psi(s / a) and into `front`, which is f(u) times it.
    const double front =
        2 * height / (rao_root_ * df_) *
        std::exp((half_df1_ - 1) * std::log(complement) - half_df2_ * minus_log - log_beta_);
    return front * excess_.scaled(slope / (1 + height * height / df_), speed_ * roughness);
  }

  /// Replaces each height in `values` with the rate there.
  template <std::size_t N>
  FAIRBAND_INLINE void rates(std::array<detail::Pack, N>& values, double slope,
                             const std::array<detail::Pack, N>& roughness) const {
    using detail::Pack;
    // With x = Lambda^(1/c), the odds (1 - x) / x are (1 + u^2 / nu)^(1/c) - 1. They start out as
    // u^2 / nu, which is right for c = 1.
    std::array<Pack, N> odds, speeds;
    // Small heights are left to `rate`. The odds must have a finite inverse, and unless c is 1,
    // they come from a difference that cancels.
    const double least_odds = rao_root_ == 1 ? 0 : 1e-4;
    Pack in_range = detail::at_most(0.0, 0.0);  // set in every lane
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      odds[i] = values[i] * values[i] * (1 / df_);
      speeds[i] = roughness[i] * speed_ * (odds[i] + 1.0);
      in_range = in_range & at_most(1e-50, values[i]) & at_most(least_odds, odds[i]);
    }
    if (!all(in_range)) {
      detail::rates_by_lanes(*this, values, slope, roughness);
      return;
    }

    std::array<Pack, N> minus_log_lambda;
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) minus_log_lambda[i] = log1p_positive(odds[i]);
    if (rao_root_ != 1) {
      for (std::size_t i = 0; i < N; ++i) {
        odds[i] = exp_negative(minus_log_lambda[i] * (1 / rao_root_)) - 1.0;
      }
    }
    // The density has 1 - x to the power df1 / 2 - 1. If that is 0, the log of 1 - x is not needed.
    std::array<Pack, N> minus_log_complement;
    const bool needed = half_df1_ != 1;
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      minus_log_complement[i] = needed ? log1p_positive(1.0 / odds[i]) : Pack(0.0);
    }
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      const Pack exponent =
          mul_add(minus_log_complement[i], 1 - half_df1_,
                  mul_add(minus_log_lambda[i], -half_df2_ / rao_root_ - 1, -log_beta_));
      values[i] = exp_negative(exponent) * values[i] * (2 / (rao_root_ * df_));  // f(u)
    }
    excess_.scale(values, slope, speeds);
  }

 private:
  /// x = Lambda^(1/c), which has the beta law, in the two forms that keep their digits near x = 1.
  struct BetaVariable {
    double minus_log;   ///< -log x
    double complement;  ///< 1 - x
  };

  static double checked(double k, double q, double df) {
    constexpr double most = 1e15;
    const bool valid_hypothesis = k >= 1 && k < most && q >= 1;
    const bool valid_df = df > q && df < most;
    if (valid_hypothesis && valid_df) return df;
    detail::fail(ErrorCode::invalid_option,
                 "the radius law needs k >= 1, q >= 1 and a finite df above q; got ", k, ", ", q,
                 " and ", df);
  }

  BetaVariable beta_variable(double height) const {
    const double y = height * height / df_;
    const double minus_log = detail::log_of_one_plus(y) / rao_root_;
    return {minus_log, rao_root_ == 1 ? y / (1 + y) : -std::expm1(-minus_log)};
  }

  detail::RadiusShape shape_;
  double df_;
  double rao_root_;
  double half_df2_;
  double half_df1_;
  double log_beta_;
  double speed_;  // a / tau at a height of 0
  detail::MeanExcess excess_;
};

}  // namespace fairband
