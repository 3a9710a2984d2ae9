// The ways to find critical values, and the one table of what each can honour.
#pragma once

#include <array>
#include <cstddef>
#include <initializer_list>
#include <string_view>

#include "fairband/choices.hpp"

namespace fairband {

enum class Method { fair, narrowest, multiplier, parametric, ellipsoid, gkf, pointwise };

namespace detail {
namespace ability {

enum Kind : unsigned {
  law,           ///< It rests on a law, with the df of each point,
  other_laws,    ///< which need not be Dist::student.
  draws,         ///< It draws random numbers.
  residuals,     ///< It needs the complete curves in memory.
  roughness,     ///< It uses the roughness.
  one_sided,     ///< It gives one-sided bands.
  intervals,     ///< It takes a partition,
  shares,        ///< on which each interval keeps to its share of the false positives.
  lines,         ///< It can be asked for Shape::linear,
  steps,         ///< or for Shape::step.
  models,        ///< It serves more designs than means and their differences.
  simultaneous,  ///< It holds at all points together.
};

inline constexpr Names<12> spellings = {"law",       "other_laws", "draws",     "residuals",
                                        "roughness", "one_sided",  "intervals", "shares",
                                        "lines",     "steps",      "models",    "simultaneous"};

struct Row {
  constexpr Row(std::string_view method, std::initializer_list<Kind> kinds) : name(method) {
    for (const Kind kind : kinds) bits |= 1U << kind;
  }

  std::string_view name;
  unsigned bits = 0;
};

/// A row for each Method, in its order.
inline constexpr std::array table = {
    Row("fair", {law, other_laws, roughness, one_sided, intervals, shares, lines, steps, models,
                 simultaneous}),
    Row("narrowest",
        {law, other_laws, roughness, one_sided, intervals, lines, models, simultaneous}),
    Row("multiplier", {draws, residuals, one_sided, intervals, shares, steps, simultaneous}),
    Row("parametric",
        {draws, residuals, one_sided, intervals, shares, steps, models, simultaneous}),
    Row("ellipsoid", {residuals, models, simultaneous}),
    Row("gkf", {law, roughness, one_sided, models, simultaneous}),
    Row("pointwise", {law, other_laws, one_sided, models}),
};

}  // namespace ability

constexpr bool has(Method method, ability::Kind kind) {
  return (ability::table.at(static_cast<std::size_t>(method)).bits >> kind & 1U) != 0;
}

template <>
inline constexpr Names<ability::table.size()> names<Method> = [] {
  Names<ability::table.size()> all;
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = ability::table[i].name;
  return all;
}();

}  // namespace detail

constexpr bool resamples(Method method) { return detail::has(method, detail::ability::draws); }

/// Whether each interval holds its own share of the false positives.
constexpr bool has_local_guarantee(Method method) {
  return detail::has(method, detail::ability::shares);
}

}  // namespace fairband
