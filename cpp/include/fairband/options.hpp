// What a user can choose about a band. An option that a method or design cannot honour is an error.
#pragma once

#include <cstdint>
#include <optional>

#include "fairband/laws.hpp"
#include "fairband/methods.hpp"
#include "fairband/record.hpp"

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
  /// For the resampling methods. Default: 10000, or 1000 for a test of normality.
  std::optional<Index> n_resamples;
  std::optional<std::uint64_t> seed;  ///< For the resampling methods. Default: 0.
  /// For means and their differences: whether the limits bend to the side of the long tail. By
  /// default they do not, and Band::doubts says if they should. False does not even look.
  std::optional<bool> skew;
  /// Whether to spend the price of fairness, and to pool the variance ratio of Welch's two groups.
  /// The whole band keeps its level, and each interval gets a weaker one. Default: false, except
  /// for Method::permutation.
  std::optional<bool> tight;
  /// For the resampling methods: the threads that share the draws. They do not change the result.
  std::optional<Index> workers;
};

/// An option without help is another form of the one before it. A language that can tell the two
/// apart by type gives them one keyword.
template <>
struct RecordOf<Options> {
  template <class Self, class Visit>
  static void fields(Self& options, Visit&& visit) {
    const auto option = [&](const char* name, auto& member, const char* placeholder,
                            const char* help) {
      visit(Field(name).explained(placeholder, help), member);
    };
    option("confidence_level", options.confidence_level, "LEVEL", "default 0.95");
    option("intervals", options.intervals, "N",
           "how many share the error rate (default 4), or their knots: 0,15,85,100");
    visit(Field("knots"), options.knots);
    option("shares", options.shares, "LIST", "a weight for each interval: 1,2,1");
    option("shape", options.shape, "", "of the critical values");
    option("alternative", options.alternative, "", "default two-sided");
    option("dist", options.dist, "", "default student");
    visit(Field("law"), options.law);
    option("roughness", options.roughness, "", "its estimator (default central)");
    visit(Field("known_roughness"), options.known_roughness);
    option("fragments", options.fragments, "", "how to treat missing cells (default local)");
    option("min_count", options.min_count, "N", "curves that a point needs (default 5)");
    option("method", options.method, "NAME", "default fair");
    option("n_resamples", options.n_resamples, "N", "for resampling (default 10000)");
    option("seed", options.seed, "SEED", "for resampling");
    option("skew", options.skew, "",
           "bend the limits for skewed curves (default: only warn of skew)");
    option("tight", options.tight, "",
           "spend the whole error rate: a narrower band, with weaker claims for each interval");
    option("workers", options.workers, "N", "threads for resampling (default 1)");
  }
};

inline constexpr Index max_intervals = 1000;
inline constexpr Index max_resamples = 10'000'000;

namespace detail {

inline void check_confidence_level(double level, Alternative alternative) {
  const bool is_percentage = level > 1 && level < 100;
  if (is_percentage) {
    fail(ErrorCode::invalid_option, mark::option("confidence_level"),
         " must lie between 0 and 1, got ", level, "; for ", level, " % write ", level / 100);
  }
  // A level so small that alpha rounds to 1 counts as 0.
  const bool in_range = level < 1 && 1 - level < 1;
  if (!in_range) {
    fail(ErrorCode::invalid_option, mark::option("confidence_level"),
         " must lie strictly between 0 and 1, got ", level);
  }
  if (alternative != Alternative::two_sided && level < 0.5) {
    fail(ErrorCode::invalid_option, mark::option("confidence_level"),
         " must be at least 0.5 for a one-sided band, got ", level,
         "; for a significance level of ", level, " write ", 1 - level);
  }
}

inline void check_resample_count(Index count) {
  if (count < 1 || count > max_resamples) {
    fail(ErrorCode::invalid_option, mark::option("n_resamples"), " must lie between 1 and ",
         max_resamples, ", got ", count);
  }
}

inline void check_worker_count(Index count) {
  if (count < 1 || count > 1024) {
    fail(ErrorCode::invalid_option, mark::option("workers"), " must lie between 1 and 1024, got ",
         count);
  }
}

inline bool is_tight(const Options& options) {
  return options.tight.value_or(options.method == Method::permutation);
}

inline void check_one_form(bool first, bool second, const char* name, const char* other_name) {
  if (!first || !second) return;
  fail(ErrorCode::invalid_option, "give only one of ", mark::option(name), " and ",
       mark::option(other_name));
}

/// Checks the counts, and that no two options contradict each other.
inline void check_consistent(const Options& options) {
  if (options.n_resamples) check_resample_count(*options.n_resamples);
  if (options.workers) check_worker_count(*options.workers);
  if (options.min_count && *options.min_count < 3) {
    fail(ErrorCode::invalid_option, mark::option("min_count"), " must be at least 3, got ",
         *options.min_count, "; fewer curves leave at most one degree of freedom");
  }
  if (options.fragments == Fragments::paper && options.roughness == Roughness::central) {
    fail(ErrorCode::unsupported, mark::choice("fragments", Fragments::paper), " uses ",
         mark::choice("roughness", Roughness::adjacent), "; leave ", mark::option("roughness"),
         " out");
  }
  check_one_form(options.dist.has_value(), static_cast<bool>(options.law), "dist", "law");
  check_one_form(options.roughness.has_value(), options.known_roughness.size() > 0, "roughness",
                 "known_roughness");
  check_one_form(options.intervals.has_value(), options.knots.size() > 0, "intervals", "knots");
}

}  // namespace detail
}  // namespace fairband
