// A study, its effects and its families of bands, as plain text for a paper.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/text/phrases.hpp"
#include "fairband/study.hpp"

namespace fairband {
namespace detail {

inline std::string effect_title(const std::string& name) {
  if (name == "intercept") return "The intercept";
  const bool is_interaction = name.find(':') != std::string::npos;
  return (is_interaction ? "The interaction " : "The effect of ") + name;
}

/// It gives the effect's own number of subjects if that is below the study's.
inline std::string effect_sentence(const Effect& effect, Index study_subjects, const Axis& axis) {
  std::string facts = words({number_text(effect.numerator_df), " and ",
                             usable_range(effect.local_df, effect.status).text(3),
                             " degrees of freedom, ", p_clause(effect.pvalue, effect.alpha())});
  if (effect.method == Method::permutation) {
    facts += ", by " + draws_text(effect.exhaustive, effect.resamples, "rearrangement");
  }
  if (effect.subjects < study_subjects) facts += ", from " + counted(effect.subjects, "subject");
  Texts regions;
  for (const EffectRegion& region : effect.regions) {
    regions.push_back(words(
        {axis.span(region.start, region.stop), " (peak F = ", number_text(region.peak_statistic, 3),
         " at ", axis.place(region.peak), ", ", p_clause(region.pvalue, effect.alpha()), ")"}));
  }
  return words({effect_title(effect.name), " (", facts, ") was significant ",
                regions.empty() ? "nowhere" : first_dozen(regions, "; "), "."});
}

/// Tight effects each have a local level of their own, and the weakest is stated. A permutation
/// test may have had to take fewer intervals than the others.
inline void add_sharing_sentences(const std::vector<Effect>& effects, const Axis& axis,
                                  Texts& sentences) {
  const Effect* finest = effects.data();
  for (const Effect& effect : effects) {
    const auto rank = [](const Effect& own) {
      return std::pair(own.partition.size(), own.shared_alpha);
    };
    if (rank(effect) > rank(*finest)) finest = &effect;
  }
  add_sharing_sentence(finest->partition, finest->method, finest->alpha(), finest->shared_alpha,
                       axis, sentences);
  for (const Effect& effect : effects) {
    if (effect.partition.size() == finest->partition.size()) continue;
    sentences.push_back(words({effect_title(effect.name), " had rearrangements for only ",
                               counted(effect.partition.size(), "interval"), "."}));
  }
}

/// The effects, of which there is at least one, belong to one study.
inline std::string effects_paragraph(const std::vector<Effect>& effects, const Naming& naming,
                                     const Spelling& spelling) {
  const Effect& first = effects[0];
  const Axis axis(first.grid, naming.grid, spelling);
  Index subjects = 0;
  for (const Effect& effect : effects) subjects = std::max(subjects, effect.subjects);
  const Flags never_tested = flags_where(first.grid.size(), [&](Index k) {
    return std::none_of(effects.begin(), effects.end(),
                        [&](const Effect& effect) { return effect.is_usable(k); });
  });

  Texts sentences = {
      words({"We ran an analysis of variance of curves on ", counted(subjects, "subject"), " (",
             first.design, "), at ", axis.rounded_domain(), "."}),
      words({"Each effect's type III F statistic was tested at a level of ", percent(first.alpha()),
             ", ", method_clause(first.method),
             has(first.method, ability::roughness) ? ", extended to F statistics" : "", ", using ",
             software, "."})};
  add_sharing_sentences(effects, axis, sentences);
  add_untested_sentence(never_tested, axis, sentences);
  for (const Effect& effect : effects) sentences.push_back(effect_sentence(effect, subjects, axis));
  sentences.emplace_back(adjustment_sentence(first.method));
  if (effects.size() > 1) sentences.emplace_back("The effects are not adjusted for each other.");
  return as_paragraph(sentences);
}

inline std::string family_sentence(const Family& family) {
  const std::string level = percent(1 - family.alpha());  // It refuses a family without bands.
  const Band& first = family.members[0].band;
  std::string what = words({"a ", level, " band"});
  if (family.members.size() > 1) {
    what = words({family.members.size(), " bands that hold at ", level,
                  family.compares ? " together, by Bonferroni's correction" : " each on its own"});
  }
  return words({"We computed ", what, ", ", method_clause(first.method), ", with ",
                counted(first.partition.size(), "interval"),
                first.tight ? " and a tight threshold" : "", ", using ", software, "."});
}

/// Each as in "above 0 from 2 to 8 (mean 1.3)".
inline Texts regions_beside_zero(const std::vector<Region>& regions, int digits, const Axis& axis) {
  Texts all;
  for (const Region& region : regions) {
    all.push_back(words({side_word(region.sign), " 0 ", axis.span(region.start, region.stop),
                         " (mean ", number_text(region.mean_estimate, digits), ")"}));
  }
  return all;
}

inline std::string member_sentence(const Family& family, const FamilyMember& member,
                                   const TestResult& test, const Axis& axis) {
  const Texts regions = regions_beside_zero(test.regions, value_digits(member.band) - 1, axis);
  const std::string finding =
      regions.empty() ? "held 0 wherever it was tested" : "lay " + first_dozen(regions, ", ");
  return words({"The band of ", spoken(member.label), " (", counted(member.band.curves, "subject"),
                ", ", p_clause(family.adjusted(test.pvalue), family.alpha()), ") ", finding, "."});
}

}  // namespace detail

inline std::string paragraph(const Study& study, const Naming& naming = {},
                             const Spelling& spelling = {}) {
  return detail::effects_paragraph(study.effects(), naming, spelling);
}

/// For an effect of a Study, which has its design in words.
inline std::string paragraph(const Effect& effect, const Naming& naming = {},
                             const Spelling& spelling = {}) {
  effect.validate();
  return detail::effects_paragraph({effect}, naming, spelling);
}

/// Sentences to follow the study's paragraph: where each band excludes 0.
inline std::string paragraph(const Family& family, const Naming& naming = {},
                             const Spelling& spelling = {}, const Heartbeat& heartbeat = {}) {
  const std::vector<TestResult> tests = test(family, heartbeat);
  detail::Texts sentences = {detail::family_sentence(family)};
  for (std::size_t i = 0; i < tests.size(); ++i) {
    const FamilyMember& member = family.members[i];
    const detail::Axis axis(member.band.grid, naming.grid, spelling);
    sentences.push_back(detail::member_sentence(family, member, tests[i], axis));
  }
  return detail::as_paragraph(sentences);
}

}  // namespace fairband
