// The phrases, sentences and tables that several kinds of result share.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "fairband/band.hpp"
#include "fairband/detail/text/numbers.hpp"
#include "fairband/findings.hpp"
#include "fairband/text/naming.hpp"
#include "fairband/text/summary.hpp"
#include "fairband/version.hpp"

namespace fairband::detail {

inline constexpr const char* software = "fairband " FAIRBAND_VERSION;

/// It follows "It was found" or "was tested".
inline std::string method_clause(Method method) {
  const std::string paper = "Liebl and Reimherr (arXiv:1910.00131)";
  switch (method) {
    case Method::fair:
      break;
    case Method::narrowest:
      return "by the Kac-Rice formula of " + paper + ", with the narrowest threshold";
    case Method::multiplier:
      return "by a multiplier bootstrap (Telschow and Schwartzman 2022)";
    case Method::parametric:
      return "by a parametric bootstrap (Degras 2011)";
    case Method::ellipsoid:
      return "by a confidence ellipsoid (Choi and Reimherr 2018)";
    case Method::gkf:
      return "by the Gaussian kinematic formula (Telschow and Schwartzman 2022)";
    case Method::pointwise:
      return "point by point";
    case Method::bonferroni:
      return "by Bonferroni's correction over the grid points";
    case Method::conformal:
      return "by conformal prediction";
    case Method::permutation:
      return "by permutation";
  }
  return "by the fast and fair method of " + paper;
}

inline const char* design_subject(Design design) {
  switch (design) {
    case Design::mean:
      return "the mean";
    case Design::paired:
      return "the mean paired difference";
    case Design::difference:
      return "the difference of two means";
    case Design::regression:
      return "a regression contrast";
    case Design::prediction:
      return "one new curve";
    case Design::estimate:
      break;
  }
  return "an estimate";
}

/// What is estimated, as in "the difference of two means (girls minus boys)".
inline std::string subject_of(Design design, const Naming& naming) {
  if (naming.groups.empty()) return design_subject(design);
  return words({design_subject(design), " (", join(naming.groups, " minus "), ")"});
}

inline std::string subject_of(const Band& band, const Naming& naming) {
  if (band.is_effect_size()) return words({"Cohen's d of ", design_subject(band.design)});
  return subject_of(band.design, naming);
}

/// As in "95 % simultaneous confidence band".
inline std::string kind_of_band(const Band& band) {
  const char* noun = "band";
  if (band.alternative == Alternative::greater) noun = "lower bound";
  if (band.alternative == Alternative::less) noun = "upper bound";
  return words({percent(band.confidence_level),
                is_simultaneous(band.method) ? " simultaneous" : " pointwise",
                band.design == Design::prediction ? " prediction " : " confidence ", noun});
}

/// What Band::curves counts.
inline const char* unit_of(const Band& band) {
  if (band.estimand() == Estimand::smoothed_curve) return "subject";
  return band.design == Design::paired ? "pair" : "curve";
}

inline bool has_own_law(const Band& band, const Naming& naming) {
  return band.law || !naming.law.empty();
}

/// Whether the band's law has degrees of freedom to speak of.
inline bool has_t_law(const Band& band, const Naming& naming) {
  if (!has(band.method, ability::law) || has_own_law(band, naming)) return false;
  return band.dist != Dist::normal && std::isfinite(band.df);
}

/// Enough digits that the last one is about a hundredth of a standard error.
inline int value_digits(const Band& band) {
  const ValueRange values = usable_range(band.estimate, band.status);
  const double size = std::max(std::abs(values.low), std::abs(values.high));
  return digits_for(size, 100 * usable_range(band.standard_error, band.status).high);
}

/// The one value of a constant curve; otherwise words such as "the null curve".
inline std::string curve_text(const ValueRange& values, const char* name) {
  if (values.low == values.high) return number_text(values.low, 14);
  return words({"the ", name, " curve"});
}

inline std::string null_text(const Band& band, const TestResult& test) {
  return curve_text(usable_range(test.null, band.status), "null");
}

inline std::string margin_text(const EquivalenceResult& result) {
  ValueRange range;
  for (Index k = 0; k < result.margin.size(); ++k) range.add(result.margin[k]);
  return curve_text(range, "margin");
}

inline const char* side_word(int sign) { return sign > 0 ? "above" : "below"; }

/// As in "p = 0.012".
inline std::string p_clause(double value, double alpha) {
  return value < std::min(1e-4, alpha) ? "p < 0.0001" : "p = " + pvalue_text(value, alpha);
}

/// A paragraph lists twelve things at most, and counts the rest.
inline std::string first_dozen(Texts parts, const char* separator) {
  constexpr std::size_t most = 12;
  const std::size_t count = parts.size();
  if (count > most) {
    parts.resize(most);
    parts.push_back(words({"and ", count - most, " more"}));
  }
  return join(parts, separator);
}

/// The chance of a false positive on a single interval, as in "2.1 %" or "1 to 3.2 %".
inline std::string local_levels_text(const Partition& partition, double alpha,
                                     double shared_alpha) {
  ValueRange levels;
  for (Index j = 0; j < partition.size(); ++j) {
    levels.add(100 * local_alpha(alpha, shared_alpha, partition.shares[j]));
  }
  return levels.text(3) + " %";
}

/// For a summary, as in "tight, with a level of 2.1 % on each".
inline std::string tight_fact(const Partition& partition, double alpha, double shared_alpha) {
  if (partition.size() == 1) return "tight";
  return words(
      {"tight, with a level of ", local_levels_text(partition, alpha, shared_alpha), " on each"});
}

/// Nothing, if the method does not share the error rate out. `shared_alpha` is above alpha if the
/// threshold is tight.
inline void add_sharing_sentence(const Partition& partition, Method method, double alpha,
                                 double shared_alpha, const Axis& axis, Texts& sentences) {
  if (partition.size() == 1 || !has_local_guarantee(method)) return;
  const bool is_even = partition.equal_shares();
  Texts intervals;
  for (Index j = 0; j < partition.size(); ++j) {
    intervals.push_back(axis.ends(partition.knots[j], partition.knots[j + 1]));
    if (is_even) continue;
    intervals.back() += words({": ", general_format(100 * alpha * partition.shares[j], 3), " %"});
  }
  sentences.push_back(words({"The error rate of ", percent(alpha), " was shared ",
                             is_even ? "equally" : "unequally", " over ", partition.size(),
                             " intervals (", first_dozen(intervals, "; "), ")."}));
  if (shared_alpha <= alpha) return;
  sentences.push_back(
      words({"The shares were raised in proportion until the whole domain spent that rate, "
             "which kept the rate on each interval within ",
             local_levels_text(partition, alpha, shared_alpha), "."}));
}

/// Nothing, if every point was tested.
inline void add_untested_sentence(const Flags& untested, const Axis& axis, Texts& sentences) {
  const Texts gaps = axis.spans(untested);
  if (gaps.empty()) return;
  sentences.push_back(
      words({"For lack of data or of spread, nothing was tested ", first_dozen(gaps, ", "), "."}));
}

/// As in "all 4096 rearrangements" or "10000 random rotations".
inline std::string draws_text(bool exhaustive, Index count, const char* noun) {
  return exhaustive ? "all " + counted(count, noun) : counted(count, words({"random ", noun}));
}

inline const char* adjustment_sentence(Method method) {
  return is_simultaneous(method) ? "All p-values are adjusted for testing every point."
                                 : "No p-value is adjusted for testing many points.";
}

/// The sentences on one line, with users' text made safe.
inline std::string as_paragraph(const Texts& sentences) { return plain(join(sentences, " ")); }

/// Nothing, if the intervals have no levels of their own.
inline void add_interval_table(const std::vector<IntervalTest>& intervals, Method method,
                               double alpha, const Axis& axis, Summary& summary) {
  if (intervals.size() < 2 || !has_local_guarantee(method)) return;
  Summary::Table table = {{"interval", "from", "to", "share", "level", "p", "rejected"}};
  for (const IntervalTest& interval : intervals) {
    table.push_back({std::to_string(table.size()), axis.place(interval.start),
                     axis.place(interval.stop), number_text(interval.share, 3),
                     number_text(interval.level, 3), pvalue_text(interval.pvalue, alpha),
                     interval.reject ? "yes" : "no"});
  }
  summary.tables.push_back(abridged(table));
}

/// A test that was stored, or made by hand, must belong to the band's grid.
template <class Result>
void check_belongs_to(const Band& band, const Result& result) {
  check_shapes(band);
  if (const char* const misfit = misfitting_field(result, band.size(), band.partition.size())) {
    fail(ErrorCode::shape_mismatch, "the result is not one of this band; see its ", misfit);
  }
}

inline Flags points_with(Verdict verdict, const EquivalenceResult& result) {
  return flags_where(result.margin.size(), [&](Index k) {
    return result.verdicts[static_cast<std::size_t>(k)] == verdict;
  });
}

}  // namespace fairband::detail
