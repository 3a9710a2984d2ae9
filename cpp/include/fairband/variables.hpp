// What describes the curves of an experiment. Names are only for results and messages.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "fairband/choices.hpp"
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

/// What a covariate that varies within subjects is measured from.
enum class Centring {
  overall,  ///< The mean of all trials. Each subject is carried there along its own slope.
  subject,  ///< The subject's own mean, which becomes a covariate too, named as in "mean speed".
};

enum class Slopes {
  common,    ///< A covariate has one slope in all groups, or in all conditions of a subject.
  separate,  ///< It has a slope in each, which adds effects such as "group:age".
};

namespace detail {
template <>
inline constexpr Names<2> names<Centring> = {"overall", "subject"};
template <>
inline constexpr Names<2> names<Slopes> = {"common", "separate"};
}  // namespace detail

struct Variables {
  std::vector<Factor> between, within;
  std::vector<Covariate> covariates;
  std::optional<Factor> subject;  ///< Without it, each curve is a subject.
  Centring centring = Centring::overall;
  Slopes slopes = Slopes::common;
};

template <>
struct RecordOf<Variables> {
  template <class Self, class Visit>
  static void fields(Self& variables, Visit&& visit) {
    visit(Field("between"), variables.between);
    visit(Field("within"), variables.within);
    visit(Field("covariates"), variables.covariates);
    visit(Field("subject"), variables.subject);
    visit(Field("center").since(2), variables.centring);
    visit(Field("slopes").since(2), variables.slopes);
  }
};

/// An effect: a bit for each of its variables, counted through `between`, `within` and
/// `covariates`, and then the subjects' means that Centring::subject adds. The intercept is 0.
using Term = std::uint64_t;

namespace detail {

constexpr bool involves(Term term, Index bit) { return (term >> bit & 1U) != 0; }

inline std::string name_of_subjects_mean(const std::string& covariate) {
  return "mean " + covariate;
}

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
