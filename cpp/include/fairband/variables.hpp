// What describes the curves of an experiment. Names are only for results and messages.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "fairband/record.hpp"

namespace fairband {

struct Factor {
  std::string name;
  std::vector<std::string> levels;
  std::vector<Index> codes;  ///< The level of each curve, from 0.
};

template <>
struct RecordOf<Factor> {
  template <class Self, class Visit>
  static void fields(Self& factor, Visit&& visit) {
    visit(Field("name"), factor.name);
    visit(Field("levels"), factor.levels);
    visit(Field("codes"), factor.codes);
  }
};

/// It belongs to the trials if it varies within any subject, and otherwise to the subjects.
struct Covariate {
  std::string name;
  Vector values;  ///< One for each curve.
};

template <>
struct RecordOf<Covariate> {
  template <class Self, class Visit>
  static void fields(Self& covariate, Visit&& visit) {
    visit(Field("name"), covariate.name);
    visit(Field("values"), covariate.values);
  }
};

struct Variables {
  std::vector<Factor> between, within;
  std::vector<Covariate> covariates;
  std::optional<Factor> subject;  ///< Without it, each curve is a subject.
};

template <>
struct RecordOf<Variables> {
  template <class Self, class Visit>
  static void fields(Self& variables, Visit&& visit) {
    visit(Field("between"), variables.between);
    visit(Field("within"), variables.within);
    visit(Field("covariates"), variables.covariates);
    visit(Field("subject"), variables.subject);
  }
};

/// An effect: a bit for each of its variables, counted through `between`, `within` and
/// `covariates`. The intercept is 0.
using Term = std::uint64_t;

namespace detail {

constexpr bool involves(Term term, Index bit) { return (term >> bit & 1U) != 0; }

/// As in "group:speed". `variables` has their names in the order of the bits.
inline std::string term_name(Term term, const std::vector<std::string>& variables) {
  if (term == 0) return "intercept";
  std::string text;
  Index bit = 0;
  for (const std::string& variable : variables) {
    if (involves(term, bit++)) text += ":" + variable;
  }
  return text.erase(0, 1);
}

}  // namespace detail

struct Assumptions {
  bool equal_variances = false;  ///< All between cells have one covariance.
  bool sphericity = false;       ///< Effects of within factors get the classical, pooled F.
  /// They get that F with Box's degrees of freedom, which allow for a lack of sphericity. This is
  /// for many levels within few subjects, and overrides `sphericity`.
  bool adjust_sphericity = false;
};

template <>
struct RecordOf<Assumptions> {
  template <class Self, class Visit>
  static void fields(Self& assumptions, Visit&& visit) {
    visit(Field("equal_var"), assumptions.equal_variances);
    visit(Field("sphericity"), assumptions.sphericity);
    visit(Field("adjust_sphericity"), assumptions.adjust_sphericity);
  }
};

inline constexpr Index max_factors = 8;
inline constexpr Index max_covariates = 32;
inline constexpr Index max_levels = 99;
inline constexpr Index max_cells = 500;      ///< between, and again within
inline constexpr Index max_contrasts = 200;  ///< that one covariance matrix may span

}  // namespace fairband
