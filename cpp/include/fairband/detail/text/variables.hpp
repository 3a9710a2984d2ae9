// The names of an experiment's variables, and its design in words.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "fairband/detail/text/words.hpp"
#include "fairband/error.hpp"
#include "fairband/variables.hpp"

namespace fairband::detail {

inline const std::string& level_name(const Factor& factor, Index level) {
  return factor.levels.at(static_cast<std::size_t>(level));
}

/// The between factors come first.
inline Texts factor_names(const Variables& variables) {
  Texts all;
  for (const Factor& factor : variables.between) all.push_back(factor.name);
  for (const Factor& factor : variables.within) all.push_back(factor.name);
  return all;
}

inline const Factor& factor_named(const Variables& variables, const std::string& wanted) {
  for (const auto* factors : {&variables.between, &variables.within}) {
    for (const Factor& factor : *factors) {
      if (factor.name == wanted) return factor;
    }
  }
  fail(ErrorCode::invalid_option, "'", printable(wanted), "' is not among the study's factors, ",
       quoted_list(factor_names(variables)));
}

inline Texts covariate_names(const Variables& variables) {
  Texts all;
  for (const Covariate& covariate : variables.covariates) all.push_back(covariate.name);
  return all;
}

/// In the order of a Term's bits. `with_means` is Layout::covariates_with_means.
inline Texts variable_names(const Variables& variables, const std::vector<Index>& with_means = {}) {
  Texts all = factor_names(variables);
  for (const Covariate& covariate : variables.covariates) all.push_back(covariate.name);
  for (const Index c : with_means) {
    all.push_back(name_of_subjects_mean(variables.covariates[static_cast<std::size_t>(c)].name));
  }
  return all;
}

inline bool has_repeats(Texts texts) {
  std::sort(texts.begin(), texts.end());
  return std::adjacent_find(texts.begin(), texts.end()) != texts.end();
}

/// An Experiment puts names into its messages as they are, so it gets them cut short and escaped.
inline Variables with_safe_names(Variables variables) {
  const auto make_safe = [](std::string& name) { name = printable(first_characters(name, 60)); };
  const auto make_factor_safe = [&](Factor& factor) {
    make_safe(factor.name);
    for (std::string& level : factor.levels) make_safe(level);
  };
  for (Factor& factor : variables.between) make_factor_safe(factor);
  for (Factor& factor : variables.within) make_factor_safe(factor);
  for (Covariate& covariate : variables.covariates) make_safe(covariate.name);
  if (variables.subject) make_factor_safe(*variables.subject);
  return variables;
}

/// As in "speed (3 levels)".
inline Texts factors_with_counts(const std::vector<Factor>& factors) {
  Texts all;
  for (const Factor& factor : factors) {
    all.push_back(words({factor.name, " (", factor.levels.size(), " levels)"}));
  }
  return all;
}

inline const char* sphericity_words(Assumptions assumptions) {
  if (assumptions.adjust_sphericity) return "Box's adjustment for sphericity";
  return assumptions.sphericity ? "sphericity assumed" : "no sphericity assumed";
}

/// Words to follow the names of the covariates, where they are not modelled as by default.
inline std::string covariate_model(const Variables& variables) {
  return words({variables.centring == Centring::subject ? ", centred on each subject's mean" : "",
                variables.slopes == Slopes::separate ? ", with separate slopes" : ""});
}

/// For a paragraph, and for Effect::design.
inline std::string design_text(const Variables& variables, Assumptions assumptions, Index curves,
                               Index components) {
  Texts parts = {counted(curves, "curve")};
  if (components > 1) parts[0] += words({" of ", components, " components"});
  if (!variables.between.empty()) {
    parts.push_back(words(
        {"between subjects: ", joined_by_and(factors_with_counts(variables.between)), ", with ",
         assumptions.equal_variances ? "a pooled covariance" : "separate covariances"}));
  }
  if (!variables.within.empty()) {
    parts.push_back(
        words({"within subjects: ", joined_by_and(factors_with_counts(variables.within)), ", with ",
               sphericity_words(assumptions)}));
  }
  if (!variables.covariates.empty()) {
    parts.push_back("covariates: " + joined_by_and(covariate_names(variables)) +
                    covariate_model(variables));
  }
  return join(parts, "; ");
}

}  // namespace fairband::detail
