// What a user can choose about a band. An option that a method or design cannot honour is an error.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "fairband/laws.hpp"

namespace fairband {

enum class Shape { linear, step };
enum class Alternative { two_sided, greater, less };
enum class Roughness { central, adjacent };
enum class Fragments { local, paper };
enum class Method { fair, narrowest, multiplier, parametric, ellipsoid, gkf, pointwise };

struct Options {
  double confidence_level = 0.95;
  /// A count of equal intervals. Default: one for each share, else 4, or 1 for the methods that
  /// have no partition.
  std::optional<Index> intervals;
  Vector knots;   ///< Instead of a count: the interval ends, both ends of the grid included.
  Vector shares;  ///< A positive weight for each interval. Default: its length.
  /// Default: linear if the shares are equal, unless an interval is over 20 times as rough as the
  /// one before it; step otherwise.
  std::optional<Shape> shape;
  Alternative alternative = Alternative::two_sided;
  std::optional<Dist> dist;            ///< Default: student.
  AnyLaw law;                          ///< Instead of `dist`: any law, such as an Elliptical.
  std::optional<Roughness> roughness;  ///< Default: central, or adjacent for Fragments::paper.
  Vector known_roughness;              ///< Instead of an estimate: a value for each grid point.
  Fragments fragments = Fragments::local;
  std::optional<Index> min_count;  ///< Curves that a point needs. Default: 5, or all if fewer.
  Method method = Method::fair;
  std::optional<Index> n_resamples;   ///< For the resampling methods. Default: 10000.
  std::optional<std::uint64_t> seed;  ///< For the resampling methods. Default: 0.
};

inline constexpr Index max_intervals = 1000;
inline constexpr Index max_resamples = 10'000'000;

constexpr bool resamples(Method method) {
  return method == Method::multiplier || method == Method::parametric;
}

/// Whether each interval holds its own share of the false positives.
constexpr bool has_local_guarantee(Method method) {
  return method == Method::fair || resamples(method);
}

namespace detail {

constexpr double tails(Alternative alternative) {
  return alternative == Alternative::two_sided ? 2 : 1;
}

template <std::size_t N>
using Names = std::array<std::string_view, N>;

template <class Enum>
inline constexpr Names<0> names{};
template <>
inline constexpr Names<2> names<Shape> = {"linear", "step"};
template <>
inline constexpr Names<3> names<Alternative> = {"two-sided", "greater", "less"};
template <>
inline constexpr Names<3> names<Dist> = {"student", "elliptical-t", "normal"};
template <>
inline constexpr Names<2> names<Roughness> = {"central", "adjacent"};
template <>
inline constexpr Names<2> names<Fragments> = {"local", "paper"};
template <>
inline constexpr Names<7> names<Method> = {"fair",      "narrowest", "multiplier", "parametric",
                                           "ellipsoid", "gkf",       "pointwise"};

}  // namespace detail

/// The spelling that Python and the stored formats use.
template <class Enum>
constexpr std::string_view name_of(Enum value) {
  return detail::names<Enum>.at(static_cast<std::size_t>(value));
}

/// The inverse of name_of. `argument` names the option in the error message.
template <class Enum>
Enum from_name(std::string_view name, const char* argument) {
  const auto& names = detail::names<Enum>;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == name) return static_cast<Enum>(i);
  }
  std::string choices;
  for (const auto choice : names)
    choices.append(choices.empty() ? "'" : ", '").append(choice) += "'";
  detail::fail(ErrorCode::invalid_option, argument, " must be one of ", choices.c_str(), "; got '",
               name, "'");
}

namespace detail {

inline void check_confidence_level(double level, Alternative alternative) {
  if (level > 1 && level < 100) {
    fail(ErrorCode::invalid_option, "confidence_level must lie between 0 and 1, got ", level,
         "; for ", level, " % write ", level / 100);
  }
  if (!(1 - level < 1 && level < 1)) {  // alpha, too, must differ from 1
    fail(ErrorCode::invalid_option, "confidence_level must lie strictly between 0 and 1, got ",
         level);
  }
  if (alternative != Alternative::two_sided && level < 0.5) {
    fail(ErrorCode::invalid_option,
         "confidence_level must be at least 0.5 for a one-sided band, got ", level,
         "; for a significance level of ", level, " write ", 1 - level);
  }
}

inline void check_resample_count(Index count) {
  if (count < 1 || count > max_resamples) {
    fail(ErrorCode::invalid_option, "n_resamples must lie between 1 and ", max_resamples, ", got ",
         count);
  }
}

inline void check_method_honours(const Options& o) {
  const auto refuse = [&](bool given, const char* what) {
    if (!given) return;
    fail(ErrorCode::unsupported, "method='", name_of(o.method), "' cannot honour ", what,
         "; leave that out or choose another method");
  };
  const bool reads_curves = resamples(o.method) || o.method == Method::ellipsoid;
  const bool other_law = o.law || o.dist.value_or(Dist::student) != Dist::student;
  refuse(!resamples(o.method) && o.n_resamples, "n_resamples, as it draws nothing");
  refuse(!resamples(o.method) && o.seed, "rng, as it draws nothing");
  refuse(reads_curves && (o.dist || o.law), "dist");
  refuse(o.method == Method::gkf && other_law, "a dist other than 'student'");
  refuse((reads_curves || o.method == Method::pointwise) &&
             (o.roughness || o.known_roughness.size() > 0),
         "roughness");
  refuse(reads_curves && o.fragments == Fragments::paper, "fragments='paper'");
  refuse(o.method == Method::ellipsoid && o.alternative != Alternative::two_sided,
         "a one-sided alternative");
  refuse(resamples(o.method) && o.shape == Shape::linear, "shape='linear'");
  if (has_local_guarantee(o.method)) return;
  refuse(o.shares.size() > 0, "shares, as it gives no local guarantee");
  if (o.method == Method::narrowest) return refuse(o.shape == Shape::step, "shape='step'");
  refuse(o.intervals.value_or(1) > 1 || o.knots.size() > 2,
         "more than one of intervals, as it gives no local guarantee");
  refuse(o.shape.has_value(), "shape");
}

/// Everything that can be checked without the grid.
inline void check(const Options& options) {
  check_confidence_level(options.confidence_level, options.alternative);
  check_method_honours(options);
  if (options.n_resamples) check_resample_count(*options.n_resamples);
  if (options.min_count && *options.min_count < 3) {
    fail(ErrorCode::invalid_option, "min_count must be at least 3, got ", *options.min_count,
         "; fewer curves leave at most one degree of freedom");
  }
  if (options.fragments == Fragments::paper && options.roughness == Roughness::central) {
    fail(ErrorCode::unsupported,
         "fragments='paper' uses roughness='adjacent'; leave roughness out");
  }
  if ((options.law && options.dist) || (options.roughness && options.known_roughness.size() > 0) ||
      (options.intervals && options.knots.size() > 0)) {
    fail(ErrorCode::invalid_option,
         "give only one of dist and law, of roughness and "
         "known_roughness, and of intervals and knots");
  }
}

}  // namespace detail
}  // namespace fairband
