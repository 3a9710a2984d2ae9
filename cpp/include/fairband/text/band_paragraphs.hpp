// A band and what it found, as plain text for a paper.
#pragma once

#include <cmath>
#include <string>

#include "fairband/detail/text/phrases.hpp"
#include "fairband/text/relation_text.hpp"

namespace fairband {
namespace detail {

/// The user's own words, if there are any.
inline std::string named_subject(const Band& band, const Naming& naming) {
  if (naming.subject.empty()) return estimand_words(band, naming);
  const bool mentions_d = naming.subject.find("Cohen") != std::string::npos;
  if (!band.is_effect_size() || mentions_d) return naming.subject;
  return "the effect size (Cohen's d) of " + naming.subject;
}

/// Of all the `curves`, so many may be in a `second` group.
inline std::string sample_clause(Index curves, Index second, const char* unit) {
  if (curves == 0) return "";
  if (second == 0) return ", from " + counted(curves, unit);
  return words({", from independent groups of ", curves - second, " and ", counted(second, unit)});
}

inline std::string sample_clause(const Band& band) {
  std::string sample = sample_clause(band.curves, band.second_curves, unit_of(band));
  if (band.second_curves == 0) return sample;
  return words({sample, " with ", band.pooled ? "a pooled variance" : "unequal variances"});
}

inline std::string law_clause(const Band& band, const Naming& naming) {
  if (has(band.method, ability::draws)) return ", with " + counted(band.maxima.rows(), "draw");
  if (!has(band.method, ability::law)) return "";
  if (has_own_law(band, naming)) return ", with an elliptical law";
  if (!has_t_law(band, naming)) return ", with a normal law";
  const char* law = band.is_effect_size() ? "a noncentral t law" : "a t law";
  if (band.dist == Dist::elliptical_t) law = "an elliptical t law";
  return words({", with ", law, " on ", usable_range(band.local_df, band.status).text(3),
                " degrees of freedom"});
}

inline std::string region_clause(const Region& region, int digits, double alpha, const Axis& axis) {
  const bool has_d = !std::isnan(region.cohens_d);
  return words({axis.span(region.start, region.stop), " the estimate lay ", side_word(region.sign),
                " it (mean ", number_text(region.mean_estimate, digits), ", ",
                has_d ? "Cohen's d " + fixed_format(region.cohens_d, 2) + ", " : "",
                p_clause(region.pvalue, alpha), ")"});
}

/// Empty if no point has the verdict.
inline std::string where_verdict(Verdict verdict, const EquivalenceResult& test, const Axis& axis) {
  const Flags flags = points_with(verdict, test);
  if (flags == Flags(flags.size(), true)) return "everywhere";
  return first_dozen(axis.spans(flags), ", ");
}

}  // namespace detail

/// How the band was made.
inline std::string paragraph(const Band& band, const Naming& naming = {},
                             const Spelling& spelling = {}) {
  using namespace detail;
  check_shapes(band);
  const Axis axis(band.grid, naming.grid, spelling);
  const char* const sides = band.alternative == Alternative::two_sided ? "two" : "one";
  Texts sentences = {words({"We computed a ", sides, "-sided ", kind_of_band(band), " for ",
                            named_subject(band, naming), sample_clause(band), ", at ",
                            axis.rounded_domain(), "."}),
                     words({"It was found ", method_clause(band.method), law_clause(band, naming),
                            ", using ", software, "."})};
  if (band.estimand() == Estimand::smoothed_curve) {
    sentences.push_back(
        words({"The visits were smoothed by a local quadratic with a Gaussian kernel of bandwidth ",
               number_text(band.bandwidth, 3), "."}));
  }
  if (band.is_relation()) sentences.push_back(relation_sentence(band));
  if (band.method == Method::bonferroni) {
    sentences.emplace_back(
        "It holds at the grid points only; the ends of regions are interpolated.");
  }
  if (band.scale() == Scale::bent)
    sentences.emplace_back("Its limits were corrected for skewness.");
  if (band.tight && band.tight_df > 0 && has_t_law(band, naming)) {
    sentences.emplace_back(
        "The degrees of freedom came from the groups' variance ratio, pooled over the domain.");
  }
  add_sharing_sentence(band.partition, band.method, band.alpha(), band.shared_alpha(), axis,
                       sentences);
  add_untested_sentence(flags_where(band.size(), [&](Index k) { return !band.is_usable(k); }), axis,
                        sentences);
  return as_paragraph(sentences);
}

/// What the test found: the sentences that follow the band's own paragraph.
inline std::string findings_text(const Band& band, const TestResult& test,
                                 const Naming& naming = {}, const Spelling& spelling = {}) {
  using namespace detail;
  check_belongs_to(band, test);
  const Axis axis(band.grid, naming.grid, spelling);
  const std::string opening = "The band excluded " + null_text(band, test);
  const std::string overall = words({is_simultaneous(band.method) ? "global " : "smallest ",
                                     p_clause(test.pvalue, band.alpha())});
  Texts regions;
  const int digits = value_digits(band) - 1;
  for (const Region& region : test.regions) {
    regions.push_back(region_clause(region, digits, band.alpha(), axis));
  }
  const std::string finding =
      regions.empty()
          ? words({opening, " nowhere (", overall, "), which does not rule out an effect."})
          : words({opening, " in ", counted(static_cast<Index>(regions.size()), "region"), " (",
                   overall, "): ", first_dozen(regions, "; "), "."});
  return as_paragraph({finding, adjustment_sentence(band.method)});
}

inline std::string findings_text(const Band& band, const EquivalenceResult& test,
                                 const Naming& naming = {}, const Spelling& spelling = {}) {
  using namespace detail;
  check_belongs_to(band, test);
  const Axis axis(band.grid, naming.grid, spelling);
  const std::string inside = where_verdict(Verdict::equivalent, test, axis);
  const std::string outside = where_verdict(Verdict::different, test, axis);
  Texts sentences = {words({"Equivalence within plus or minus ", margin_text(test), " was ",
                            inside.empty() ? "not shown anywhere" : "shown " + inside, "."})};
  if (!outside.empty()) {
    sentences.push_back(words({"The band lay wholly beyond that margin ", outside, "."}));
  }
  return as_paragraph(sentences);
}

/// How the band was made, and what its test found.
inline std::string paragraph(const Band& band, const TestResult& test, const Naming& naming = {},
                             const Spelling& spelling = {}) {
  return paragraph(band, naming, spelling) + " " + findings_text(band, test, naming, spelling);
}

inline std::string paragraph(const Band& band, const EquivalenceResult& test,
                             const Naming& naming = {}, const Spelling& spelling = {}) {
  return paragraph(band, naming, spelling) + " " + findings_text(band, test, naming, spelling);
}

}  // namespace fairband
