// What a user can choose about a band. An option that a method or design cannot honour is an error.
#pragma once

#include <cstdint>
#include <optional>

#include "fairband/laws.hpp"
#include "fairband/methods.hpp"

namespace fairband {

struct Options {
  double confidence_level = 0.95;
  /// A count of equal intervals. Default: one for each share, else 4, or 1 for conformal and for
  /// the methods that have no partition.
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
  /// For means and their differences: whether the limits bend to the side of the long tail. By
  /// default they do not, and Band::doubts says if they should. False does not even look.
  std::optional<bool> skew;
};

inline constexpr Index max_intervals = 1000;
inline constexpr Index max_resamples = 10'000'000;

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
  const auto lacks = [&](ability::Kind kind) { return !has(o.method, kind); };
  refuse(lacks(ability::draws) && o.n_resamples, "n_resamples, as it draws nothing");
  refuse(lacks(ability::draws) && o.seed, "rng, as it draws nothing");
  refuse(lacks(ability::law) && (o.dist || o.law), "dist");
  refuse(lacks(ability::other_laws) && (o.law || o.dist.value_or(Dist::student) != Dist::student),
         "a dist other than 'student'");
  refuse(lacks(ability::roughness) && (o.roughness || o.known_roughness.size() > 0), "roughness");
  refuse(!lacks(ability::residuals) && o.fragments == Fragments::paper, "fragments='paper'");
  refuse(lacks(ability::one_sided) && o.alternative != Alternative::two_sided,
         "a one-sided alternative");
  refuse(lacks(ability::shares) && o.shares.size() > 0, "shares, as it gives no local guarantee");
  refuse(lacks(ability::intervals) && (o.intervals.value_or(1) > 1 || o.knots.size() > 2),
         "more than one of intervals, as it gives no local guarantee");
  refuse(lacks(ability::intervals) && o.shape, "shape");
  refuse(lacks(ability::lines) && o.shape == Shape::linear, "shape='linear'");
  refuse(lacks(ability::steps) && o.shape == Shape::step, "shape='step'");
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
