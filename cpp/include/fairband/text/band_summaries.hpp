// What a band, its test and its test of equivalence say when they are printed.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>

#include "fairband/detail/text/phrases.hpp"
#include "fairband/text/relation_text.hpp"
#include "fairband/text/test_advice.hpp"

namespace fairband {
namespace detail {

inline std::string law_fact(const Band& band, const Naming& naming) {
  if (has_own_law(band, naming)) return naming.law.empty() ? "elliptical" : naming.law;
  if (!has_t_law(band, naming)) return "normal";
  const std::string_view law = band.is_effect_size() ? "noncentral t" : name_of(band.dist);
  return words({law, " with ", usable_range(band.local_df, band.status).text(), " df"});
}

inline std::string method_fact(const Band& band, const Naming& naming) {
  const std::string_view name = name_of(band.method);
  const Index maxima = band.maxima.rows();
  if (has(band.method, ability::draws)) return words({name, ", ", counted(maxima, "draw")});
  if (has(band.method, ability::ranks)) {
    return words({name, ", from ", counted(maxima, "complete curve")});
  }
  if (has(band.method, ability::law)) return words({name, ", ", law_fact(band, naming)});
  return std::string(name);
}

inline std::string intervals_fact(const Band& band) {
  std::string count = words({band.partition.size(), ", ", name_of(band.threshold.shape)});
  if (band.tight) {
    return words({count, "; ", tight_fact(band.partition, band.alpha(), band.shared_alpha())});
  }
  if (band.price_of_fairness == 0) return count;
  return words({count, "; price of fairness ", general_format(band.price_of_fairness, 2)});
}

inline double mean_skewness(const Band& band) {
  double sum = 0;
  for (Index k = 0; k < band.skewness.size(); ++k) {
    if (band.is_usable(k)) sum += band.skewness[k];
  }
  return sum / real(usable_count(band.status));
}

/// How far the limits lie from the estimate, in its own units.
inline void add_width_facts(const Band& band, Summary& summary) {
  ValueRange below, above;
  for (Index k = 0; k < band.size(); ++k) {
    if (!band.is_usable(k)) continue;
    below.add(band.critical_lower(k) * band.standard_error[k]);
    above.add(band.critical_upper(k) * band.standard_error[k]);
  }
  if (band.scale() == Scale::plain) {
    summary.add_fact("half width", below.text());
    return;
  }
  if (band.alternative != Alternative::less) summary.add_fact("reach below", below.text());
  if (band.alternative != Alternative::greater) summary.add_fact("reach above", above.text());
}

/// There must be a region. Estimates get so many `digits`.
inline Summary::Table region_table(const std::vector<Region>& regions, int digits, double alpha,
                                   const Axis& axis) {
  const bool has_d = !std::isnan(regions[0].cohens_d);
  Summary::Table table = {
      {"region", "from", "to", "side", "mean estimate", "Cohen's d", "peak at", "level", "p"}};
  for (const Region& region : regions) {
    table.push_back({std::to_string(table.size()), axis.place(region.start),
                     axis.place(region.stop), side_word(region.sign),
                     number_text(region.mean_estimate, digits), fixed_format(region.cohens_d, 2),
                     axis.place(region.peak), number_text(region.level, 3),
                     pvalue_text(region.pvalue, alpha)});
  }
  if (!has_d) {
    constexpr int column_of_d = 5;
    for (Texts& row : table) row.erase(row.begin() + column_of_d);
  }
  return abridged(table);
}

/// A row for each run of points with one verdict.
inline Summary::Table verdict_table(const std::vector<Verdict>& verdicts, const Axis& axis) {
  Summary::Table table = {{"verdict", "from", "to"}};
  for (auto first = verdicts.begin(); first != verdicts.end();) {
    const auto end = std::find_if(first, verdicts.end(), [&](Verdict v) { return v != *first; });
    table.push_back({std::string(name_of(*first)), axis.point(first - verdicts.begin()),
                     axis.point(end - 1 - verdicts.begin())});
    first = end;
  }
  return abridged(table);
}

}  // namespace detail

inline Summary summary(const Band& band, const Naming& naming = {}, const Spelling& spelling = {}) {
  using namespace detail;
  check_shapes(band);
  Summary result{words({kind_of_band(band), " for ", estimand_words(band, naming)})};
  if (band.curves > 0) result.add_fact(words({unit_of(band), "s"}), std::to_string(band.curves));
  if (band.covariates > 0) result.add_fact("covariates", std::to_string(band.covariates));
  result.add_fact("grid", Axis(band.grid, naming.grid, spelling).exact_domain());
  const Index unusable = band.size() - usable_count(band.status);
  if (unusable > 0) result.add_fact("unusable", counted(unusable, "point"));
  if (band.estimand() == Estimand::smoothed_curve) {
    result.add_fact("bandwidth", number_text(band.bandwidth));
  }
  result.add_fact("method", method_fact(band, naming));
  if (band.partition.size() > 1 || band.tight) result.add_fact("intervals", intervals_fact(band));
  result.add_fact("estimate", usable_range(band.estimate, band.status).text(value_digits(band)));
  result.add_fact("critical value", usable_range(band.critical, band.status).text());
  if (band.scale() == Scale::bent) {
    result.add_fact("skewness",
                    general_format(mean_skewness(band), 2) + " on average; the limits bend for it");
  }
  add_width_facts(band, result);
  for (const Note& remark : remarks(band, naming)) result.remarks.push_back(remark.text(spelling));
  return result;
}

inline Summary summary(const Band& band, const TestResult& test, const Naming& naming = {},
                       const Spelling& spelling = {}) {
  using namespace detail;
  check_belongs_to(band, test);
  const Axis axis(band.grid, naming.grid, spelling);
  Summary result{words({"Test of ", estimand_words(band, naming), " against ",
                        null_text(band, test), " (", name_of(band.alternative), ")"})};
  result.add_fact("decision", words({test.reject ? "rejected" : "not rejected", " at level ",
                                     level_text(band.alpha())}));
  const std::string pvalue = pvalue_text(test.pvalue, band.alpha());
  if (is_simultaneous(band.method)) {
    result.add_fact("global p", pvalue);
  } else {
    result.add_fact("smallest p", pvalue + ", not adjusted for testing many points");
  }
  if (!naming.grid.empty()) result.add_fact("grid", naming.grid);
  if (!test.regions.empty()) {
    result.tables.push_back(region_table(test.regions, value_digits(band), band.alpha(), axis));
  }
  add_interval_table(test.intervals, band.method, band.alpha(), axis, result);
  for (const Note& remark : remarks_on_test(band, naming))
    result.remarks.push_back(remark.text(spelling));
  return result;
}

inline Summary summary(const Band& band, const EquivalenceResult& test, const Naming& naming = {},
                       const Spelling& spelling = {}) {
  using namespace detail;
  check_belongs_to(band, test);
  Summary result{
      words({"Equivalence of ", estimand_words(band, naming), " to 0 within ", margin_text(test)})};
  result.add_fact("confidence", percent(band.confidence_level));
  result.add_fact("equivalent everywhere", test.equivalent ? "yes" : "no");
  result.tables.push_back(verdict_table(test.verdicts, Axis(band.grid, naming.grid, spelling)));
  return result;
}

}  // namespace fairband
