// From C arguments to the components, variables and labels of an experiment.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "fairband/study.hpp"

namespace fairband::capi {

inline std::string name_or(const char* name, const char* role, std::size_t place) {
  return name != nullptr ? name : role + ("[" + std::to_string(place) + "]");
}

inline Factor factor_of(const fairband_factor& given, const char* role, std::size_t place,
                        std::size_t curves) {
  const std::int64_t* const codes = items(given.codes, given.length, curves, "codes");
  Factor factor{name_or(given.name, role, place), {}, {}};
  for (std::size_t i = 0; i < given.length; ++i) {
    if (codes[i] < 0 || static_cast<std::uint64_t>(codes[i]) >= curves) {
      detail::fail(ErrorCode::invalid_data, factor.name, " has the code ", codes[i],
                   "; count its levels from 0");
    }
    factor.codes.push_back(static_cast<Index>(codes[i]));
    while (detail::size_of(factor.levels) <= codes[i])
      factor.levels.push_back(std::to_string(factor.levels.size()));
  }
  return factor;
}

inline Variables variables_of(const fairband_variables* pointer, std::size_t curves) {
  const fairband_variables given = current_form(pointer, "variables");
  const auto factors = [&](const fairband_factor* data, std::size_t length, const char* role) {
    std::vector<Factor> all;
    items(data, length, max_factors, role);
    all.reserve(length);
    for (std::size_t i = 0; i < length; ++i) all.push_back(factor_of(data[i], role, i, curves));
    return all;
  };
  Variables variables{factors(given.between, given.between_length, "between"),
                      factors(given.within, given.within_length, "within"),
                      {},
                      {}};
  items(given.covariates, given.covariates_length, max_covariates, "covariates");
  for (std::size_t i = 0; i < given.covariates_length; ++i) {
    const fairband_covariate& own = given.covariates[i];
    variables.covariates.push_back(
        {name_or(own.name, "covariates", i),
         optional_input(own.values, own.length, static_cast<Index>(curves), "values")});
  }
  if (given.subject != nullptr) variables.subject = factors(given.subject, 1, "subject")[0];
  variables.centring = choice<Centring>(given.center, "center").value_or(variables.centring);
  variables.slopes = choice<Slopes>(given.slopes, "slopes").value_or(variables.slopes);
  return variables;
}

inline std::vector<Curves> components_of(const fairband_matrix* components, std::size_t count) {
  if (count == 0) detail::fail(ErrorCode::shape_mismatch, "give at least one component");
  return each_curves_of(components, count, max_contrasts, "components");
}

inline Assumptions assumptions_of(std::int32_t flags) {
  constexpr std::int32_t all = FAIRBAND_ASSUME_EQUAL_VARIANCES + FAIRBAND_ASSUME_SPHERICITY +
                               FAIRBAND_ASSUME_ADJUSTED_SPHERICITY;
  if (flags < 0 || flags > all) {
    detail::fail(ErrorCode::invalid_option,
                 "assumptions must be a sum of FAIRBAND_ASSUME_ flags, got ", flags);
  }
  Assumptions assumptions;
  assumptions.equal_variances = (flags & FAIRBAND_ASSUME_EQUAL_VARIANCES) != 0;
  assumptions.sphericity = (flags & FAIRBAND_ASSUME_SPHERICITY) != 0;
  assumptions.adjust_sphericity = (flags & FAIRBAND_ASSUME_ADJUSTED_SPHERICITY) != 0;
  if (assumptions.sphericity && assumptions.adjust_sphericity) {
    detail::fail(ErrorCode::invalid_option,
                 "FAIRBAND_ASSUME_ADJUSTED_SPHERICITY takes the place of "
                 "FAIRBAND_ASSUME_SPHERICITY; leave the latter out");
  }
  return assumptions;
}

/// A factor with its name and its levels, but without codes.
inline Factor factor_of(const fairband_levels& given, std::size_t most_levels) {
  Factor factor{text_of(given.factor, "the factor of a fairband_levels"), {}, {}};
  factor.levels =
      texts_of(given.names, given.length, most_levels, "the names of a fairband_levels");
  if (detail::has_repeats(factor.levels)) {
    detail::fail(ErrorCode::invalid_option, "two levels of ", detail::shortened(factor.name),
                 " have the same name; give each its own");
  }
  return factor;
}

/// A factor of any role, or the subject.
inline Factor& factor_named(const std::string& name, Variables& variables) {
  std::vector<Factor*> all;
  all.reserve(variables.between.size() + variables.within.size() + 1);
  for (Factor& factor : variables.between) all.push_back(&factor);
  for (Factor& factor : variables.within) all.push_back(&factor);
  if (variables.subject) all.push_back(&*variables.subject);
  detail::Texts known;
  for (Factor* factor : all) {
    if (factor->name == name) return *factor;
    known.push_back(factor->name);
  }
  detail::fail(ErrorCode::invalid_option, "labels.levels names the factor '",
               detail::shortened(name), "', which is not among the variables' factors, ",
               detail::quoted_list(known));
}

inline void name_levels(const fairband_levels& given, Variables& variables) {
  const Factor named = factor_of(given, max_items);
  Factor& factor = factor_named(named.name, variables);
  if (named.levels.size() != factor.levels.size()) {
    detail::fail(ErrorCode::shape_mismatch, "labels.levels has ", named.levels.size(),
                 " names for ", detail::shortened(factor.name), ", whose codes have ",
                 factor.levels.size(), " levels; give one name for each");
  }
  factor.levels = named.levels;
}

/// `labels` may be NULL. Several components need names, so by default they get their numbers.
inline void apply_labels(const fairband_labels* labels, std::size_t components,
                         StudyDesign& design) {
  const fairband_labels given =
      labels != nullptr ? current_form(labels, "labels") : fairband_labels{};
  items(given.levels, given.levels_length, max_factors + 1, "labels.levels");
  for (std::size_t i = 0; i < given.levels_length; ++i) {
    name_levels(given.levels[i], design.variables);
  }
  design.components =
      texts_of(given.components, given.components_length, components, "labels.components");
  if (detail::has_repeats(design.components)) {
    detail::fail(ErrorCode::invalid_option, "two components have the same name; give each its own");
  }
  if (design.components.empty() && components > 1) {
    for (std::size_t c = 0; c < components; ++c) {
      design.components.push_back(std::to_string(c));
    }
  }
}

}  // namespace fairband::capi
