// The one table of what each method and each analysis can honour. Refusals, and the choices that a
// front end offers, both follow from it.
#pragma once

#include <array>
#include <cstddef>
#include <initializer_list>
#include <string_view>

#include "fairband/choices.hpp"

namespace fairband {

/// The ways to find critical values.
enum class Method {
  fair,
  narrowest,
  multiplier,
  parametric,
  ellipsoid,
  gkf,
  pointwise,
  bonferroni,
  conformal,
  permutation  ///< Rearrangements of the data. They give a test, and no band.
};

/// The functions that differ in the options that they can honour.
enum class Analysis {
  mean_band,
  paired_band,
  difference_band,
  regression_band,
  prediction_band,
  estimate_band,
  effect_size_band,
  visits_band,
  anova,
  accumulator,  ///< A mean or a difference from moments, without the curves.
  permutation_test,
  normality_test,
  slope_band,
  correlation_band,
};

namespace detail {
namespace ability {

enum Kind : unsigned {
  // What a method is.
  law,           ///< It rests on a law, with the df of each point.
  ranks,         ///< It ranks a statistic among maxima.
  draws,         ///< It draws those maxima at random.
  residuals,     ///< It needs the curves in memory.
  simultaneous,  ///< It holds at all points together.
  means,         ///< It serves means and their differences.
  models,        ///< It serves regression and other estimates.
  prediction,    ///< It serves prediction.
  effects,       ///< It serves the effects of an experiment.
  exact,         ///< It serves the tests that rearrange the data.
  // What options can ask for.
  other_laws,   ///< A law other than Dist::student.
  roughness,    ///< A choice of the roughness.
  one_sided,    ///< A one-sided alternative.
  intervals,    ///< A partition, and a shape of the threshold on it.
  shares,       ///< That each interval keeps to its share of the false positives.
  lines,        ///< Shape::linear.
  steps,        ///< Shape::step.
  paper,        ///< Fragments::paper.
  bending,      ///< Limits that bend for skew.
  ignore_skew,  ///< That skew is not even looked for.
  min_count,    ///< A count of curves that each point needs.
  tight,        ///< That the price of fairness is spent.
};

inline constexpr Names<22> spellings = {
    "law",       "ranks",       "draws",     "residuals", "simultaneous", "means",
    "models",    "prediction",  "effects",   "exact",     "other_laws",   "roughness",
    "one_sided", "intervals",   "shares",    "lines",     "steps",        "paper",
    "bending",   "ignore_skew", "min_count", "tight"};

class Set {
 public:
  constexpr Set(std::initializer_list<Kind> kinds) {
    for (const Kind kind : kinds) bits_ |= 1U << kind;
  }

  constexpr bool has(Kind kind) const { return (bits_ >> kind & 1U) != 0; }
  constexpr bool empty() const { return bits_ == 0; }

 private:
  unsigned bits_ = 0;
};

struct MethodRow {
  std::string_view name;
  int default_intervals;
  Set abilities;
};

struct AnalysisRow {
  std::string_view name;
  Kind method_needs;  ///< It takes the methods that have this ability.
  Set refuses;        ///< What it cannot honour with any method.
  Set ignores;        ///< What it accepts, but would do anyway.
};

// clang-format off

/// A row for each Method, in its order. Every method can bend, ignore skew and take a min_count.
inline constexpr std::array<MethodRow, 10> methods = {{
    {"fair", 4,        {law, simultaneous, means, models, prediction, effects, other_laws,
                        roughness, one_sided, intervals, shares, tight, lines, steps, paper}},
    {"narrowest", 4,   {law, simultaneous, means, models, prediction, effects,
                        other_laws, roughness, one_sided, intervals, lines, paper}},
    {"multiplier", 4,  {ranks, draws, residuals, simultaneous, means,
                        one_sided, intervals, shares, tight, steps}},
    {"parametric", 4,  {ranks, draws, residuals, simultaneous, means, models, prediction,
                        one_sided, intervals, shares, tight, steps}},
    {"ellipsoid", 1,   {residuals, simultaneous, means, models, prediction}},
    {"gkf", 1,         {law, simultaneous, means, models, prediction, effects,
                        roughness, one_sided, paper}},
    {"pointwise", 1,   {law, means, models, prediction, effects,
                        other_laws, one_sided, paper}},
    {"bonferroni", 4,  {law, simultaneous, means, models, prediction, effects,
                        other_laws, one_sided, intervals, shares, tight, steps, paper}},
    {"conformal", 1,   {ranks, residuals, simultaneous, prediction,
                        one_sided, intervals, shares, tight, steps}},
    {"permutation", 4, {ranks, draws, simultaneous, effects, exact,
                        one_sided, intervals, shares, tight, steps}},
}};

/// A row for each Analysis, in its order.
inline constexpr std::array<AnalysisRow, 14> analyses = {{
    {"mean_band",        means,      {},                                       {}},
    {"paired_band",      means,      {},                                       {}},
    {"difference_band",  means,      {},                                       {}},
    {"regression_band",  models,     {paper, bending},                         {ignore_skew}},
    {"prediction_band",  prediction, {paper, bending},                         {}},
    {"estimate_band",    models,     {paper, bending, min_count},              {ignore_skew}},
    {"effect_size_band", law,        {paper, bending, other_laws},             {}},
    {"visits_band",      law,        {paper},                                  {}},
    {"anova",            effects,    {paper, bending, other_laws, one_sided},  {ignore_skew}},
    {"accumulator",      law,        {},                                       {}},
    {"permutation_test", exact,      {bending},                                {}},
    {"normality_test",   exact,      {bending, one_sided, min_count},          {ignore_skew}},
    {"slope_band",       law,        {paper, bending},                         {}},
    {"correlation_band", law,        {paper, bending, other_laws},             {}},
}};

// clang-format on

template <class Row, std::size_t N>
constexpr Names<N> names_in(const std::array<Row, N>& rows) {
  Names<N> all;
  for (std::size_t i = 0; i < N; ++i) all[i] = rows[i].name;
  return all;
}

}  // namespace ability

constexpr const ability::MethodRow& row_of(Method method) {
  return ability::methods.at(static_cast<std::size_t>(method));
}

constexpr const ability::AnalysisRow& row_of(Analysis analysis) {
  return ability::analyses.at(static_cast<std::size_t>(analysis));
}

constexpr bool has(Method method, ability::Kind kind) { return row_of(method).abilities.has(kind); }

template <>
inline constexpr auto names<Method> = ability::names_in(ability::methods);
template <>
inline constexpr auto names<Analysis> = ability::names_in(ability::analyses);

namespace mark {

inline NotePiece method(Method value) { return choice("method", value); }

}  // namespace mark
}  // namespace detail
}  // namespace fairband
