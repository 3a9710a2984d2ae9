// Warnings about a study, and about the bands that follow it up.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "fairband/detail/experiments/model_doubts.hpp"
#include "fairband/study.hpp"
#include "fairband/text/advice.hpp"
#include "fairband/text/exact_advice.hpp"

namespace fairband {
namespace detail {

/// Effects that have the same flaw, and so share a warning.
struct AlikeEffects {
  const Effect* first;
  Texts names;
};

inline std::vector<AlikeEffects> grouped(const std::vector<Effect>& effects,
                                         bool (*alike)(const Effect&, const Effect&)) {
  std::vector<AlikeEffects> groups;
  for (const Effect& effect : effects) {
    std::size_t at = 0;
    while (at < groups.size() && !alike(*groups[at].first, effect)) ++at;
    if (at == groups.size()) groups.push_back({&effect, {}});
    groups[at].names.push_back(effect.name);
  }
  return groups;
}

inline void warn_of_left_out_subjects(const Study& study, Notes& notes) {
  const std::optional<Factor>& subject = study.design().variables.subject;
  if (!subject) return;  // Then a subject is left out only as a curve without any value.
  const auto alike = [](const Effect& a, const Effect& b) { return a.left_out == b.left_out; };
  for (const AlikeEffects& group : grouped(study.effects(), alike)) {
    Texts ids;
    for (const Index number : group.first->left_out) ids.push_back(level_name(*subject, number));
    if (ids.empty()) continue;
    notes.push_back(
        note("left_out_subjects",
             {"left ", counted(size_of(ids), "subject"), " out of ", listed(group.names),
              " for lack of a condition, or of trials for a slope: ", listed(ids, 20)}));
  }
}

inline void warn_of_unusable_effects(const Study& study, Notes& notes) {
  const auto alike = [](const Effect& a, const Effect& b) {
    return std::equal(a.status.data(), a.status.data() + a.status.size(), b.status.data());
  };
  for (const AlikeEffects& group : grouped(study.effects(), alike)) {
    if (all_usable(group.first->status)) continue;
    notes.push_back(
        unusable_points(study.plan().grid(), group.first->status,
                        {{no_spread, phrase({"no spread, or dependent components,"}), ""},
                         {too_few_curves, phrase({"too few subjects"}), ""}},
                        " for " + listed(group.names)));
  }
}

inline Note small_cell(const std::string& cell) {
  return note("small_cell",
              {"too few subjects have ", cell,
               " for a covariance of their own (it takes 5, and more beside far larger or many "
               "groups), so false positives may be more common than the level says; rely on "
               "pairwise bands, or if the groups vary alike, use ",
               mark::flag("equal_var", true)});
}

/// A band that gives weight to the level is still made, if enough subjects support it.
inline Note scarce_level(const ScarceLevel& level, Assumptions assumptions) {
  const std::string who = level.subjects == 0 ? "no subject has"
                          : level.subjects == 1
                              ? "only 1 subject has"
                              : words({"only ", level.subjects, " subjects have"});
  Note warning =
      note("scarce_level", {"left ", level.label, " out of the effects and of averages, since ",
                            who, " ", level.combination});
  if (level.is_between && level.subjects > 0 && !assumptions.equal_variances) {
    extend(warning, {"; if the groups vary alike, try ", mark::flag("equal_var", true)});
  }
  return warning;
}

/// `band` is the function that can bend its limits for the skew.
inline Note skewed_study(const char* finding, const char* band) {
  return note("skewed", {finding,
                         (", so false positives may be more common than the level says; confirm "
                          "each finding by "),
                         mark::function(band), " with ", mark::flag("skew", true), ", or use ",
                         mark::flag("skew", false), " to keep this analysis without the warning"});
}

/// A permutation test assumes no law, and a curve of zeros or a wrap has another remedy.
inline void warn_of_skew(const Study& study, const ModelDoubts& model, Notes& notes) {
  const Doubts& doubts = study.experiment().doubts();
  const bool is_wanted = !study.plan().options().skew.has_value() && !study.is_by_permutation();
  if (!is_wanted || doubts.zero_curves > 0 || doubts.period > 0) return;
  if (model.has_skewed_groups()) {
    notes.push_back(skewed_study("the curves are skewed, and the groups differ in size or spread",
                                 "difference_band"));
  } else if (model.has_skewed_conditions()) {
    notes.push_back(skewed_study(
        "the curves are skewed, and so are their differences between conditions", "paired_band"));
  } else if (model.has_skewed_mean()) {
    notes.push_back(skewed_study("the curves are skewed", "mean_band"));
  }
}

inline Texts names_of(const std::vector<Cells::Member>& variables) {
  Texts names;
  for (const Cells::Member& variable : variables) names.push_back(variable.name);
  return names;
}

/// The effect that tests whether a covariate's slope is the same in all groups.
inline std::string effect_of_slopes(const Cells& between, const std::string& covariate) {
  return between.factors()[0].name + ":" + covariate;
}

inline Note steady_covariate(const Cells& within, double inflation) {
  return note("steady_covariate",
              {join(names_of(within.covariates()), " or "),
               (" varies too little within subjects to adjust each by its own slope: that makes "
                "the variance between subjects "),
               fixed_format(inflation, inflation < 10 ? 1 : 0),
               " times as large, and can hide their differences; use ",
               mark::choice("center", Centring::subject)});
}

inline Note unequal_slopes(const Cells& between, const std::string& covariate) {
  return note("unequal_slopes", {"the slope of ", covariate,
                                 " differs between the groups, but the model gives them one; use ",
                                 mark::choice("slopes", Slopes::separate),
                                 ", which adds the effect ", effect_of_slopes(between, covariate)});
}

inline void warn_of_the_model(const Study& study, Notes& notes) {
  const FittedSubjects& subjects = study.experiment().subjects();
  const ModelDoubts model(subjects);
  // Only comparisons between subjects rest on their levels.
  const bool compares_subjects = subjects.between().coefficients() > 1;
  const double inflation = compares_subjects ? model.variance_from_carrying() : 1;
  if (inflation > 2) {
    // The other checks would judge the noise of the slopes.
    notes.push_back(steady_covariate(subjects.within(), inflation));
    return;
  }
  warn_of_skew(study, model, notes);
  const std::optional<std::string> covariate = model.covariate_with_unequal_slopes(
      study.plan().grid(), study.design().assumptions.equal_variances);
  if (covariate) notes.push_back(unequal_slopes(subjects.between(), *covariate));
}

/// The cause of an effect's weakness, and the remedy.
inline Note weakness_words(const Effect& effect) {
  switch (effect.weakness) {
    case Weakness::many_levels:
      return phrase({"so many levels leave only ", number_text(effect.denominator_df, 3),
                     " degrees of freedom in so few subjects; use ",
                     mark::choice("sphericity", "adjust")});
    case Weakness::small_groups:
      return phrase({"the groups are too small for a covariance each; if they vary alike, use ",
                     mark::flag("equal_var", true), " or ", mark::method(Method::permutation)});
    case Weakness::few_rearrangements:
      if (effect.partition.size() == 1) {
        return phrase(
            {"its rearrangements allow no p-value of ", level_text(effect.alpha()),
             "; at 0.05 that takes 6 subjects for two conditions, or 4 in each of two groups"});
      }
      return phrase({"its rearrangements are too few for ",
                     counted(effect.partition.size(), "interval"), "; leave the choice of ",
                     mark::option("intervals"), " to the test"});
    case Weakness::few_subjects:
    case Weakness::none:
      break;
  }
  return phrase({"it finds only effects of over ", powerless_effect,
                 " standard deviations; use more subjects"});
}

/// One for each kind of weakness. Each lacks its first word, "the".
inline Notes weaknesses_of(const std::vector<Effect>& effects) {
  const auto alike = [](const Effect& a, const Effect& b) { return a.weakness == b.weakness; };
  Notes notes;
  for (const AlikeEffects& group : grouped(effects, alike)) {
    if (group.first->weakness == Weakness::none) continue;
    notes.push_back(phrase({"test of ", listed(group.names),
                            " has next to no power: ", weakness_words(*group.first)}));
  }
  return notes;
}

/// One warning for each kind of unequal spreads, with the largest ratio among its effects.
inline void warn_of_unequal_spreads(const Study& study, Notes& notes) {
  using Among = UnequalSpreads::Among;
  for (const Among among : {Among::groups, Among::conditions, Among::skewed_conditions}) {
    Texts names;
    UnequalSpreads worst{0, among};
    for (const Effect& effect : study.effects()) {
      if (effect.spreads.ratio == 0 || effect.spreads.among != among) continue;
      names.push_back(effect.name);
      worst.ratio = std::max(worst.ratio, effect.spreads.ratio);
    }
    if (names.empty()) continue;
    notes.push_back(unequal_spreads(worst, "the test of " + listed(names),
                                    remedy_in_study(worst, study.design().assumptions)));
  }
}

/// Comparisons are tested as soon as they are printed. Nothing, unless most have next to no power.
inline void warn_of_powerless_family(const Family& family, Notes& notes) {
  const auto count =
      std::count_if(family.members.begin(), family.members.end(),
                    [](const FamilyMember& member) { return is_powerless(member.band); });
  if (!family.compares || 2 * count <= size_of(family.members)) return;
  const auto has_other_control = [&](const FamilyMember& member) {
    return member.key.size() > 1 && member.key[1] != family.members[0].key[1];
  };
  Note warning =
      note("no_power",
           {"most of these comparisons have next to no power: they find only effects of over ",
            powerless_effect, " standard deviations; use more subjects"});
  if (std::any_of(family.members.begin(), family.members.end(), has_other_control)) {
    extend(warning, {", or make fewer comparisons with ", mark::keyword("against")});
  }
  notes.push_back(warning);
}

/// Warns only of the points that the study itself has not warned of.
inline Notes follow_up_warnings(const Study& study, const std::vector<const Band*>& bands) {
  const Vector& grid = study.plan().grid();
  for (const Band* band : bands) check_length(band->size(), grid.size(), "a band of the study");
  const Flags newly_unusable = flags_where(grid.size(), [&](Index k) {
    for (const Effect& effect : study.effects()) {
      if (!effect.is_usable(k)) return false;
    }
    return std::any_of(bands.begin(), bands.end(),
                       [&](const Band* band) { return !band->is_usable(k); });
  });
  const Note places = places_of(grid, newly_unusable);
  if (places.empty()) return {};
  return {note("unusable_bands",
               {"some of these bands are unusable at ", places, "; see their usable"})};
}

}  // namespace detail

/// Each flaw is told once, however many effects it touches.
inline Notes warnings(const Study& study) {
  const Experiment& experiment = study.experiment();
  const Doubts& doubts = experiment.doubts();
  Notes notes;
  if (experiment.dropped() > 0) notes.push_back(detail::dropped_curves(experiment.dropped()));
  if (doubts.zero_curves > 0) notes.push_back(detail::zero_curves(doubts, "y"));
  if (doubts.period > 0) notes.push_back(detail::wrapping_values(doubts, study.plan().grid()));
  if (doubts.dropout.is_evident) {
    notes.push_back(detail::informative_dropout(doubts.dropout, study.plan().grid()));
  }
  for (const detail::ScarceLevel& level : study.scarce_levels()) {
    notes.push_back(detail::scarce_level(level, study.design().assumptions));
  }
  detail::warn_of_left_out_subjects(study, notes);
  detail::warn_of_unusable_effects(study, notes);
  for (const Effect& effect : study.effects()) {
    if (effect.small_cell.empty()) continue;
    notes.push_back(detail::small_cell(effect.small_cell));
    break;
  }
  detail::warn_of_unequal_spreads(study, notes);
  detail::warn_of_the_model(study, notes);
  for (const Note& weakness : detail::weaknesses_of(study.effects())) {
    notes.push_back(detail::note("no_power", {"the ", weakness}));
  }
  return notes;
}

/// For a family that the study made.
inline Notes warnings(const Study& study, const Family& family) {
  std::vector<const Band*> bands;
  bands.reserve(family.members.size());
  for (const FamilyMember& member : family.members) bands.push_back(&member.band);
  Notes notes = detail::follow_up_warnings(study, bands);
  if (!family.omitted.empty()) notes.push_back(detail::omitted_members(family.omitted));
  detail::warn_of_powerless_family(family, notes);
  return notes;
}

/// For a slope that the study made.
inline Notes warnings(const Study& study, const Band& band) {
  return detail::follow_up_warnings(study, {&band});
}

}  // namespace fairband
