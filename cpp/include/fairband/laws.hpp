// The laws of the standardised error X (Liebl and Reimherr, Theorem 3.1 and its corollaries).
//
// A law is any type with
//   double tail(double u) const;                                  // P(X >= u)
//   double rate(double u, double slope, double roughness) const;  // upcrossings per unit of time
// The solvers ask nothing else of it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>

#include "fairband/detail/vector_math.hpp"
#include "fairband/student_t.hpp"

namespace fairband {

enum class Dist {
  student,       ///< A t statistic whose standard error is estimated at each point (Worsley 1994).
  elliptical_t,  ///< A Gaussian process over one chi variable: the paper's FF_t.
  normal,        ///< A known standard error, whatever the df: the paper's FF_z.
};

namespace detail {

inline double checked_df(double df) {
  if (!(df > 1)) {
    fail(ErrorCode::invalid_option, "df must be greater than 1, got ", df,
         "; leave it out if the standard error is known");
  }
  return df;
}

template <class Law>
Pack rate_by_lanes(const Law& law, Pack height, double slope, Pack roughness) {
  Lanes rates = lanes_of(height);
  const Lanes roughnesses = lanes_of(roughness);
  for (std::size_t i = 0; i < rates.size(); ++i)
    rates[i] = law.rate(rates[i], slope, roughnesses[i]);
  return load(rates.data());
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

  FAIRBAND_INLINE detail::Pack rate(detail::Pack height, double slope,
                                    detail::Pack roughness) const {
    using detail::Pack;
    const Pack squared = height * height;
    const Pack y = squared * inverse_df_;
    const Pack speed = roughness * speed_;
    const Pack x = slope / (speed * (student_ ? y + 1.0 : detail::root(y + 1.0)));
    if (!all(at_most(x * x, reach_))) return detail::rate_by_lanes(*this, height, slope, roughness);
    const Pack exponent =
        value_.is_normal() ? squared * -0.5 : log1p_positive(y) * (-(value_.df() + offset_) / 2);
    return exp_negative(exponent) *
           (speed * value_.peak() * mul_add(x, -0.5, detail::polynomial(series_, x * x)));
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

/// Any law behind one type, so that options and bands can hold it. Empty by default.
class AnyLaw {
 public:
  AnyLaw() = default;

  template <class Law, class = decltype(&Law::tail)>
  AnyLaw(const Law& law)
      : tail_([law](double height) { return law.tail(height); }),
        rate_([law](double u, double s, double tau) { return law.rate(u, s, tau); }) {}

  explicit operator bool() const { return static_cast<bool>(tail_); }
  double tail(double height) const { return tail_(height); }
  double rate(double height, double slope, double roughness) const {
    return rate_(height, slope, roughness);
  }

 private:
  std::function<double(double)> tail_;
  std::function<double(double, double, double)> rate_;
};

namespace detail {

/// Calls `use` with the custom law if there is one, and with the named law otherwise.
template <class Use>
auto with_law(const AnyLaw& custom, Dist dist, double df, Use&& use) {
  return custom ? use(custom) : use(StandardLaw(dist, df));
}

}  // namespace detail
}  // namespace fairband
