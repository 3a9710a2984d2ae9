// From C arguments to the core's designs and variables, and from its tests back.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "fairband/anova.hpp"

namespace fairband::capi {

inline Matrix design_of(const fairband_matrix* pointer) {
  const Curves view = curves_of(pointer, "design");
  Matrix design(view.rows(), view.cols());
  for (Index c = 0; c < design.cols(); ++c) {
    for (Index i = 0; i < design.rows(); ++i) design(i, c) = view(i, c);
  }
  return design;
}

/// An array of `length` items, which may be NULL if that is 0.
template <class Item>
Item* items(Item* data, std::size_t length, std::size_t most, const char* name) {
  if (length > most)
    detail::fail(ErrorCode::shape_mismatch, name, " has length ", length, ", but can have ", most,
                 " at most");
  if (length > 0) check_address(data, alignof(Item), name);
  return data;
}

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
  return variables;
}

inline Assumptions assumptions_of(std::int32_t flags) {
  if (flags < 0 || flags > FAIRBAND_ASSUME_EQUAL_VARIANCES + FAIRBAND_ASSUME_SPHERICITY) {
    detail::fail(ErrorCode::invalid_option,
                 "assumptions must be a sum of FAIRBAND_ASSUME_ flags, got ", flags);
  }
  return {(flags & FAIRBAND_ASSUME_EQUAL_VARIANCES) != 0,
          (flags & FAIRBAND_ASSUME_SPHERICITY) != 0};
}

inline std::uint64_t flags_of(const Doubts& doubts) {
  return (doubts.skewed ? FAIRBAND_DOUBT_SKEWED : 0) +
         (doubts.zero_curves > 0 ? FAIRBAND_DOUBT_ZERO_CURVE : 0) +
         (doubts.period > 0 ? FAIRBAND_DOUBT_WRAPS : 0);
}

inline fairband_effect checked_effect(const fairband_effect* effect, Index points) {
  const fairband_effect out = current_form(effect, "effect");
  check_length(out.length, points, "effect");
  for (const double* array : {out.statistic, out.critical, out.pvalues, out.local_df}) {
    if (array != nullptr) check_address(array, alignof(double), "an array of effect");
  }
  items(out.regions, out.regions_capacity, max_points, "regions");
  return out;
}

inline void write_effect(const Effect& effect, const Doubts& doubts, fairband_effect& out) {
  copy_out(effect.statistic, out.statistic);
  copy_out(effect.critical, out.critical);
  copy_out(effect.pvalues, out.pvalues);
  copy_out(effect.local_df, out.local_df);
  out.regions_count = effect.regions.size();
  for (std::size_t i = 0; i < std::min(out.regions_count, out.regions_capacity); ++i) {
    const EffectRegion& r = effect.regions[i];
    out.regions[i] = {r.start, r.stop, r.level, r.pvalue, r.peak, r.peak_statistic, 0};
  }
  out.numerator_df = effect.numerator_df;
  out.denominator_df = effect.denominator_df;
  out.pvalue = effect.pvalue;
  out.subjects = effect.subjects;
  out.left_out = detail::size_of(effect.left_out);
  out.doubts = flags_of(doubts) + (effect.small_cell.empty() ? 0 : FAIRBAND_DOUBT_SMALL_GROUP);
}

}  // namespace fairband::capi
