// The laws of Gaussian and t processes (Liebl and Reimherr, Corollaries 3.2 and 3.3).
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "fairband/choices.hpp"
#include "fairband/detail/laws/mean_excess.hpp"
#include "fairband/detail/laws/packed_rates.hpp"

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
        excess_(value_.df() + 1),
        student_(dist == Dist::student),
        inverse_df_(1 / value_.df()),
        speed_(1 / std::sqrt(1 + inverse_df_)),
        offset_(student_ ? -1 : 0) {}

  double tail(double height) const { return value_.tail(height); }

  double rate(double height, double slope, double roughness) const {
    const double w = 1 + height * height * inverse_df_;
    const double growth = student_ ? w : std::sqrt(w);
    const double front = value_.peak() * value_.kernel(height, offset_);  // f(u) times growth
    return front * excess_.scaled(slope / growth, speed_ * roughness);
  }

  /// The same for several packs, in place of the heights. Each stage runs over all of them before
  /// the next, so that the processor overlaps their long chains of dependent operations.
  template <std::size_t N>
  FAIRBAND_INLINE void rates(std::array<detail::Pack, N>& values, double slope,
                             const std::array<detail::Pack, N>& roughness) const {
    using detail::Pack;
    std::array<Pack, N> y, speeds;
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      y[i] = values[i] * values[i] * inverse_df_;
      speeds[i] = roughness[i] * speed_ * (student_ ? y[i] + 1.0 : detail::root(y[i] + 1.0));
    }
    if (value_.is_normal()) {
      for (Pack& value : values) value = value * value * -0.5;
    } else {
      FAIRBAND_UNROLL
      for (std::size_t i = 0; i < N; ++i)
        values[i] = log1p_positive(y[i]) * (-(value_.df() + 1) / 2);
    }
    FAIRBAND_UNROLL
    for (std::size_t i = 0; i < N; ++i) values[i] = exp_negative(values[i]) * value_.peak();
    excess_.scale(values, slope, speeds);
  }

 private:
  StudentT value_;
  detail::MeanExcess excess_;
  bool student_;
  double inverse_df_;
  double speed_;
  double offset_;
};

}  // namespace fairband
