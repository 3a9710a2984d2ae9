// The summaries and paragraphs of permutation tests, of their families, and of tests of normality.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "fairband/text/band_paragraphs.hpp"
#include "fairband/text/band_summaries.hpp"
#include "fairband/text/exact_advice.hpp"
#include "fairband/text/study_paragraphs.hpp"
#include "fairband/text/study_summaries.hpp"

namespace fairband {
namespace detail {

inline const char* unit_of(const ExactTest& test) {
  if (test.design == Design::regression) return "subject";
  return test.design == Design::paired ? "pair" : "curve";
}

inline std::string draws_text(const ExactTest& test) {
  const char* noun = test.rearrangement == Rearrangement::signs ? "sign pattern" : "relabelling";
  if (test.tests_normality()) noun = "rotation";
  return draws_text(test.exhaustive, test.resamples, noun);
}

inline const char* statistic_words(const ExactTest& test) {
  if (test.rearrangement == Rearrangement::signs) return "the t statistic";
  return test.pooled ? "the pooled t statistic" : "Welch's t statistic";
}

inline std::string null_text(const ExactTest& test) {
  return curve_text(usable_range(test.null, test.status), "null");
}

/// Enough digits for the estimate, even if it lies far from 0 compared with its null.
inline int value_digits(const ExactTest& test) {
  double size = 0, distance = 0;
  for (Index k = 0; k < test.size(); ++k) {
    if (!test.is_usable(k)) continue;
    size = std::max(size, std::abs(test.estimate[k]));
    distance = std::max(distance, std::abs(test.estimate[k] - test.null[k]));
  }
  return digits_for(size, 10 * distance);
}

/// The kurtosis at a region's peak, of a test of normality.
inline double peak_kurtosis(const ExactTest& test, const Region& region) {
  for (Index k = 0; k < test.kurtosis.size(); ++k) {
    if (test.grid[k] == region.peak) return test.kurtosis[k];
  }
  return not_a_number;
}

inline Summary::Table shape_table(const ExactTest& test, const Axis& axis) {
  Summary::Table table = {
      {"region", "from", "to", "peak at", "skewness", "kurtosis", "level", "p"}};
  for (const Region& region : test.regions) {
    table.push_back({std::to_string(table.size()), axis.place(region.start),
                     axis.place(region.stop), axis.place(region.peak),
                     fixed_format(region.peak_estimate, 2),
                     fixed_format(peak_kurtosis(test, region), 2), number_text(region.level, 3),
                     pvalue_text(region.pvalue, test.alpha())});
  }
  return abridged(table);
}

inline std::string exact_title(const ExactTest& test, const Naming& naming) {
  if (test.tests_normality()) return "Test of normality";
  return words({"Permutation test of ", subject_of(test.design, naming), " against ",
                null_text(test), " (", name_of(test.alternative), ")"});
}

inline Texts opening_sentences(const ExactTest& test, const Naming& naming, const Axis& axis) {
  const std::string level = percent(test.alpha());
  const std::string sample = sample_clause(test.curves, test.second_curves, unit_of(test));
  if (test.tests_normality()) {
    const std::string subject = naming.subject.empty() ? "the residuals" : naming.subject;
    return {words({"We tested the normality of ", subject, " at a level of ", level, sample,
                   ", at ", axis.rounded_domain(), "."}),
            words({"Their skewness and kurtosis were compared with those of ", draws_text(test),
                   " of the residuals, using ", software, "."})};
  }
  const std::string subject =
      naming.subject.empty() ? subject_of(test.design, naming) : naming.subject;
  return {words({"We ran a ", test.alternative == Alternative::two_sided ? "two" : "one",
                 "-sided permutation test of ", subject, " against ", null_text(test),
                 " at a level of ", level, sample, ", at ", axis.rounded_domain(), "."}),
          words({"It compared ", statistic_words(test), " with its maxima under ", draws_text(test),
                 ", using ", software, "."})};
}

inline std::string finding_sentence(const ExactTest& test, const Axis& axis) {
  const std::string opening =
      test.tests_normality() ? "Normality was rejected " : "The null was rejected ";
  const std::string overall = words({"(global ", p_clause(test.pvalue, test.alpha()), ")"});
  if (test.regions.empty()) {
    return words({opening, "nowhere ", overall, ", which does not ",
                  test.tests_normality() ? "prove it." : "rule out an effect."});
  }
  Texts regions;
  for (const Region& region : test.regions) {
    regions.push_back(test.tests_normality()
                          ? words({axis.span(region.start, region.stop), " (skewness ",
                                   fixed_format(region.peak_estimate, 2), " and kurtosis ",
                                   fixed_format(peak_kurtosis(test, region), 2), " at its peak, ",
                                   p_clause(region.pvalue, test.alpha()), ")"})
                          : region_clause(region, value_digits(test) - 1, test.alpha(), axis));
  }
  return words({opening, "in ", counted(size_of(regions), "region"), " ", overall, ": ",
                first_dozen(regions, "; "), "."});
}

}  // namespace detail

inline Summary summary(const ExactTest& test, const Naming& naming = {},
                       const Spelling& spelling = {}) {
  using namespace detail;
  test.validate();
  const Axis axis(test.grid, naming.grid, spelling);
  Summary result{exact_title(test, naming)};
  result.add_fact("decision", words({test.reject ? "rejected" : "not rejected", " at level ",
                                     level_text(test.alpha())}));
  result.add_fact("global p", pvalue_text(test.pvalue, test.alpha()));
  result.add_fact(words({unit_of(test), "s"}), std::to_string(test.curves));
  result.add_fact("grid", axis.exact_domain());
  result.add_fact("draws", draws_text(test));
  if (test.partition.size() > 1) {
    const std::string tight = "; " + tight_fact(test.partition, test.alpha(), test.shared_alpha);
    result.add_fact("intervals", words({test.partition.size(), test.tight ? tight : ""}));
  }
  result.add_fact(test.tests_normality() ? "critical score" : "critical t",
                  usable_range(test.critical, test.status).text());
  if (!test.regions.empty()) {
    result.tables.push_back(test.tests_normality() ? shape_table(test, axis)
                                                   : region_table(test.regions, value_digits(test),
                                                                  test.alpha(), axis));
  }
  add_interval_table(test.intervals, Method::permutation, test.alpha(), axis, result);
  if (has_few_rearrangements(test)) {
    result.remarks.push_back(
        phrase({"The test has next to no power", want_of_rearrangements(test), "."})
            .text(spelling));
  }
  return result;
}

inline std::string paragraph(const ExactTest& test, const Naming& naming = {},
                             const Spelling& spelling = {}) {
  using namespace detail;
  test.validate();
  const Axis axis(test.grid, naming.grid, spelling);
  Texts sentences = opening_sentences(test, naming, axis);
  add_sharing_sentence(test.partition, Method::permutation, test.alpha(), test.shared_alpha, axis,
                       sentences);
  add_untested_sentence(flags_where(test.size(), [&](Index k) { return !test.is_usable(k); }), axis,
                        sentences);
  sentences.push_back(finding_sentence(test, axis));
  sentences.emplace_back(adjustment_sentence(Method::permutation));
  return as_paragraph(sentences);
}

inline Summary summary(const PairwiseTests& family, const Naming& naming = {},
                       const Spelling& spelling = {}) {
  using namespace detail;
  Summary::Table table = {{"test", "draws", "estimate", "family p", "regions"}};
  for (const PairwiseTest& member : family.members) {
    const ExactTest& test = member.test;
    test.validate();
    table.push_back({member.label, words({test.exhaustive ? "all " : "", test.resamples}),
                     usable_range(test.estimate, test.status).text(),
                     pvalue_text(family.adjusted(test.pvalue), family.alpha()),
                     regions_cell(test.regions, Axis(test.grid, naming.grid, spelling))});
  }
  return {family.title, {}, {table}};
}

/// Sentences to follow the study's paragraph: where each test rejects.
inline std::string paragraph(const PairwiseTests& family, const Naming& naming = {},
                             const Spelling& spelling = {}) {
  using namespace detail;
  const double alpha = family.alpha();  // It refuses a family without tests.
  const Index count = size_of(family.members);
  Texts sentences = {
      words({"We ran ", counted(count, "permutation test"), " at a level of ", percent(alpha),
             count > 1 ? " together, by Bonferroni's correction" : "", ", using ", software, "."})};
  for (const PairwiseTest& member : family.members) {
    const ExactTest& test = member.test;
    test.validate();
    const Texts regions = regions_beside_zero(test.regions, value_digits(test) - 1,
                                              Axis(test.grid, naming.grid, spelling));
    sentences.push_back(words(
        {"The difference ", spoken(member.label), " (", counted(test.curves, "subject"), ", ",
         draws_text(test), ", ", p_clause(family.adjusted(test.pvalue), alpha), ") ",
         regions.empty() ? "was significant nowhere" : "lay " + first_dozen(regions, ", "), "."}));
  }
  return as_paragraph(sentences);
}

}  // namespace fairband
