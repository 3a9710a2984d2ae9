// The refusals that an experiment's variables earn one by one.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "fairband/curves.hpp"
#include "fairband/detail/experiments/cells.hpp"
#include "fairband/detail/models/linear_model.hpp"
#include "fairband/variables.hpp"

namespace fairband::detail {

inline void check_roles(const Variables& variables) {
  const Index factors = size_of(variables.between) + size_of(variables.within);
  if (factors > max_factors || size_of(variables.covariates) > max_covariates) {
    fail(ErrorCode::invalid_option, "an experiment can have ", max_factors, " factors and ",
         max_covariates, " covariates at most");
  }
  if (!variables.within.empty() && !variables.subject) {
    fail(ErrorCode::invalid_option, "the within factor ", variables.within[0].name, " needs ",
         mark::keyword("subject"), ", the column that says whose curve each one is");
  }
  if (variables.slopes == Slopes::separate && (factors == 0 || variables.covariates.empty())) {
    fail(ErrorCode::invalid_option, mark::choice("slopes", Slopes::separate),
         " gives a covariate a slope for each level of the factors; name a factor and ",
         mark::keyword("covariates"), ", or leave it out");
  }
}

/// For Centring::subject. Of all `covariates`, so many vary within subjects.
inline void check_centring(Index covariates, Index of_trials) {
  if (of_trials == 0) {
    fail(ErrorCode::invalid_option, mark::choice("center", Centring::subject),
         " is for a covariate that varies between a subject's trials, and none does; check ",
         mark::keyword("covariates"), " and ", mark::keyword("subject"), ", or leave it out");
  }
  if (covariates + of_trials > max_covariates) {
    fail(ErrorCode::invalid_option, "with the subjects' means there are ", covariates + of_trials,
         " covariates, past the limit of ", max_covariates, "; leave some out");
  }
}

inline void check_one_for_each_curve(const std::string& name, Index size, Index curves) {
  if (size == curves) return;
  fail(ErrorCode::shape_mismatch, name, " has ", size, " values but there are ", curves,
       " curves; give one for each");
}

/// Every curve must have a level, and every level a curve.
inline void check_level_codes(const Factor& factor, Index curves) {
  check_one_for_each_curve(factor.name, size_of(factor.codes), curves);
  const Index levels = size_of(factor.levels);
  std::vector<bool> used(levels);
  for (const Index code : factor.codes) {
    if (code < 0 || code >= levels) {
      fail(ErrorCode::invalid_data, factor.name, " has the code ", code,
           ", but its levels count from 0 to ", levels - 1);
    }
    used[code] = true;
  }
  for (Index level = 0; level < levels; ++level) {
    if (used[level]) continue;
    fail(ErrorCode::not_estimable, "no curve has ", factor.name, "=", factor.levels[level],
         "; drop that level");
  }
}

inline void check_factor(const Factor& factor, Index curves) {
  check_level_codes(factor, curves);
  if (factor.levels.size() < 2) {
    fail(ErrorCode::not_estimable, "the factor ", factor.name,
         " has only one level, so it has no effect to test; leave it out");
  }
  if (size_of(factor.levels) > max_levels) {
    fail(ErrorCode::invalid_option, "the factor ", factor.name, " has ", factor.levels.size(),
         " levels, past the limit of ", max_levels, "; a measurement belongs in ",
         mark::keyword("covariates"), ", and an id in ", mark::keyword("subject"));
  }
}

inline void check_covariate(const Covariate& covariate, Index curves) {
  check_one_for_each_curve(covariate.name, covariate.values.size(), curves);
  for (Index i = 0; i < curves; ++i) {
    if (std::abs(covariate.values[i]) <= max_value) continue;
    fail(ErrorCode::invalid_data, "the covariate ", covariate.name, " is ", covariate.values[i],
         " for curve ", mark::index(i), "; fill in a finite value, or drop that curve");
  }
}

/// A cell in which a covariate has a single value, among so many units.
inline std::optional<Index> cell_without_slope(const Cells& cells, Index covariate, Index units) {
  std::vector<double> first(cells.count(), not_a_number);
  std::vector<bool> varies(cells.count());
  for (Index unit = 0; unit < units; ++unit) {
    const Index cell = cells.cell_of(unit);
    if (std::isnan(first[cell])) first[cell] = cells.value_of(covariate, unit);
    if (first[cell] != cells.value_of(covariate, unit)) varies[cell] = true;
  }
  for (Index cell = 0; cell < cells.count(); ++cell) {
    if (is_number(first[cell]) && !varies[cell]) return cell;
  }
  return std::nullopt;
}

/// Refuses the covariate that was added last, unless so many units determine its slopes.
inline void check_last_covariate(const Cells& cells, Index units, const Note& remedy) {
  const Rows all = first_rows(units);
  if (LinearModel(cells.design(all), all).rank() == cells.coefficients_with_units()) return;
  const std::string& name = cells.covariates().back().name;
  if (cells.has_separate_slopes() && cells.count() > 1) {
    const std::optional<Index> cell =
        cell_without_slope(cells, size_of(cells.covariates()) - 1, units);
    fail(ErrorCode::not_estimable, "the covariate ", name,
         cell ? " does not vary at " + cells.label_of(*cell)
              : " is confounded with the covariates before it in some cell",
         ", so it has no slope there; use ", mark::choice("slopes", Slopes::common));
  }
  fail(ErrorCode::not_estimable, "the covariate ", name,
       " is constant, or confounded with the factors and covariates before it, so it has no slope "
       "of its own; ",
       remedy);
}

}  // namespace fairband::detail
