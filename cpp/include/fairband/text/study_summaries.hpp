// What a study, one of its effects and a family of bands say when they are printed.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "fairband/detail/text/phrases.hpp"
#include "fairband/study.hpp"
#include "fairband/text/study_advice.hpp"

namespace fairband {
namespace detail {

inline std::string spans_cell(const Texts& spans) {
  return spans.empty() ? "none" : listed(spans, 6);
}

inline std::string regions_cell(const Effect& effect, const Axis& axis) {
  Texts spans;
  for (const EffectRegion& region : effect.regions) {
    spans.push_back(axis.ends(region.start, region.stop));
  }
  return spans_cell(spans);
}

inline std::string regions_cell(const std::vector<Region>& regions, const Axis& axis) {
  Texts spans;
  for (const Region& region : regions) {
    spans.push_back(axis.ends(region.start, region.stop) + (region.sign > 0 ? " (+)" : " (-)"));
  }
  return spans_cell(spans);
}

/// The df of the numerator, and the range of the denominator's.
inline std::string df_cell(const Effect& effect) {
  return words({number_text(effect.numerator_df), ", ",
                usable_range(effect.local_df, effect.status).text()});
}

inline void add_setting_facts(const Effect& effect, const Axis& axis, Summary& summary) {
  summary.add_fact("grid", axis.exact_domain());
  summary.add_fact(
      "method", words({name_of(effect.method), ", ", counted(effect.partition.size(), "interval"),
                       effect.tight ? ", tight" : "", ", level ", level_text(effect.alpha()),
                       is_simultaneous(effect.method) ? "" : ", not adjusted for many points"}));
}

/// The chance of a false positive on a single interval, over all effects and intervals.
inline std::string interval_levels(const std::vector<Effect>& effects) {
  ValueRange levels;
  for (const Effect& effect : effects) {
    for (const IntervalTest& interval : effect.intervals) levels.add(interval.level);
  }
  return levels.text(3);
}

inline void add_design_facts(const Study& study, Summary& summary) {
  const Variables& variables = study.design().variables;
  const Assumptions assumptions = study.design().assumptions;
  const Index components = study.experiment().components();
  summary.add_fact("subjects",
                   words({study.subjects(), ", with ", counted(study.curves(), "curve")}));
  if (components > 1) summary.add_fact("components", std::to_string(components));
  if (!variables.between.empty()) {
    summary.add_fact("between", words({join(factors_with_counts(variables.between), ", "), "; ",
                                       assumptions.equal_variances ? "pooled covariance"
                                                                   : "separate covariances"}));
  }
  if (!variables.within.empty()) {
    summary.add_fact("within", words({join(factors_with_counts(variables.within), ", "), "; ",
                                      sphericity_words(assumptions)}));
  }
  if (!variables.covariates.empty()) {
    summary.add_fact("covariates",
                     join(covariate_names(variables), ", ") + covariate_model(variables));
  }
}

inline void add_power_remarks(const std::vector<Effect>& effects, const Spelling& spelling,
                              Summary& summary) {
  for (const Note& weakness : weaknesses_of(effects)) {
    summary.remarks.push_back(phrase({"The ", weakness, "."}).text(spelling));
  }
}

/// What the model leaves out or takes for granted, and the table does not show.
inline void add_model_remarks(const Study& study, const Spelling& spelling, Summary& summary) {
  for (const ScarceLevel& level : study.scarce_levels()) {
    summary.remarks.push_back(words({"The effects leave out ", level.label, "."}));
  }
  const Cells& between = study.experiment().subjects().between();
  if (between.factors().empty() || between.covariates().empty() || between.has_separate_slopes()) {
    return;
  }
  const Texts covariates = names_of(between.covariates());
  summary.remarks.push_back(
      phrase({"All groups share one slope of ", joined_by_and(covariates), "; ",
              mark::choice("slopes", Slopes::separate), " tests that, as the effect ",
              effect_of_slopes(between, covariates[0]), "."})
          .text(spelling));
}

/// The largest partial eta squared. An effect that was stored without it has none.
inline std::string peak_eta_squared(const Effect& effect) {
  if (effect.eta_squared.size() == 0) return "unknown";
  return fixed_format(usable_range(effect.eta_squared, effect.status).high, 2);
}

inline Summary::Table region_table(const Effect& effect, const Axis& axis) {
  Summary::Table table = {{"region", "from", "to", "peak at", "F", "level", "p"}};
  for (const EffectRegion& region : effect.regions) {
    table.push_back({std::to_string(table.size()), axis.place(region.start),
                     axis.place(region.stop), axis.place(region.peak),
                     number_text(region.peak_statistic), number_text(region.level, 3),
                     pvalue_text(region.pvalue, effect.alpha())});
  }
  return abridged(table);
}

}  // namespace detail

inline Summary summary(const Study& study, const Naming& naming = {},
                       const Spelling& spelling = {}) {
  using namespace detail;
  const Axis axis(study.plan().grid(), naming.grid, spelling);
  Summary result{"Analysis of variance of curves"};
  add_design_facts(study, result);
  add_setting_facts(study.effects()[0], axis, result);
  if (study.effects()[0].tight) result.add_fact("interval level", interval_levels(study.effects()));
  Summary::Table table = {{"effect", "df", "peak F", "peak eta2", "p", "regions"}};
  for (const Effect& effect : study.effects()) {
    table.push_back({effect.name, df_cell(effect),
                     number_text(usable_range(effect.statistic, effect.status).high),
                     peak_eta_squared(effect), pvalue_text(effect.pvalue, effect.alpha()),
                     regions_cell(effect, axis)});
    if (effect.subjects < study.subjects()) {
      result.remarks.push_back(
          words({effect.name, " rests on ", counted(effect.subjects, "subject"), "."}));
    }
  }
  result.tables.push_back(table);
  add_model_remarks(study, spelling, result);
  add_power_remarks(study.effects(), spelling, result);
  return result;
}

inline Summary summary(const Effect& effect, const Naming& naming = {},
                       const Spelling& spelling = {}) {
  using namespace detail;
  effect.validate();
  const Axis axis(effect.grid, naming.grid, spelling);
  Summary result{"Test of the effect " + effect.name};
  result.add_fact("decision", effect.reject ? "rejected" : "not rejected");
  result.add_fact("p", pvalue_text(effect.pvalue, effect.alpha()));
  result.add_fact("df", df_cell(effect));
  result.add_fact("critical F", usable_range(effect.critical, effect.status).text());
  result.add_fact("peak eta2", peak_eta_squared(effect));
  result.add_fact("subjects", std::to_string(effect.subjects));
  add_setting_facts(effect, axis, result);
  if (effect.method == Method::permutation) {
    result.add_fact("draws", draws_text(effect.exhaustive, effect.resamples, "rearrangement"));
  }
  add_power_remarks({effect}, spelling, result);
  if (!effect.regions.empty()) result.tables.push_back(region_table(effect, axis));
  add_interval_table(effect.intervals, effect.method, effect.alpha(), axis, result);
  return result;
}

/// Bands that compare come with their tests against 0.
inline Summary summary(const Family& family, const Naming& naming = {},
                       const Spelling& spelling = {}, const Heartbeat& heartbeat = {}) {
  using namespace detail;
  Summary::Table table = {{"band", "df", "estimate"}};
  for (const FamilyMember& member : family.members) {
    const Band& band = member.band;
    check_shapes(band);
    table.push_back({member.label, usable_range(band.local_df, band.status).text(),
                     usable_range(band.estimate, band.status).text()});
  }
  if (family.compares) {
    table[0].insert(table[0].end(), {"family p", "regions"});
    const std::vector<TestResult> tests = test(family, heartbeat);
    for (std::size_t i = 0; i < tests.size(); ++i) {
      const Axis axis(family.members[i].band.grid, naming.grid, spelling);
      table[i + 1].push_back(pvalue_text(family.adjusted(tests[i].pvalue), family.alpha()));
      table[i + 1].push_back(regions_cell(tests[i].regions, axis));
    }
  }
  return {family.title, {}, {table}};
}

}  // namespace fairband
