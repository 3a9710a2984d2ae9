// The members of a study's families, as weights for the levels of its variables, with their keys
// and labels. Nothing here reads a curve.
#pragma once

#include <algorithm>
#include <cstddef>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "fairband/comparisons.hpp"
#include "fairband/detail/rows.hpp"
#include "fairband/detail/text/variables.hpp"

namespace fairband {

inline constexpr Index max_family_bands = 10'000;

namespace detail {

/// A combination of marginal means or slopes. The weights are those of Experiment::band.
struct WeightedLevels {
  std::vector<Index> key;
  std::string label;
  std::vector<Vector> weights;
};

/// The variables that the name of an effect lists. The factors keep the order of that name.
struct EffectParts {
  Texts factors, covariates;
};

class FamilyWeights {
 public:
  /// `names` has those of all variables, in the order of a Term's bits. Both must outlive it. Each
  /// member will have a band for each of so many `components`.
  FamilyWeights(const Variables& variables, const Texts& names, Index components)
      : variables_(variables), names_(names), components_(components) {}

  Texts covariates() const {
    return {names_.begin() + size_of(factor_names(variables_)), names_.end()};
  }

  /// Refuses a name that lists no factor, or anything unknown. A factor's own name may hold a
  /// colon.
  EffectParts parts_of(const std::string& effect) const {
    const Texts known_covariates = covariates();
    EffectParts parts;
    for (const std::string& name : has(names_, effect) ? Texts{effect} : split(effect, ':')) {
      (has(known_covariates, name) ? parts.covariates : parts.factors).push_back(name);
    }
    if (parts.factors.empty()) factor_named(variables_, effect);
    for (const std::string& name : parts.factors) factor_named(variables_, name);
    return parts;
  }

  /// Every combination of the levels of some factors. The last one varies fastest.
  std::vector<WeightedLevels> conditions(const Texts& factors) const {
    check_no_repeats(factors);
    std::vector<WeightedLevels> all = {{{}, "", std::vector<Vector>(names_.size())}};
    for (const std::string& wanted : factors) {
      const Factor& factor = factor_named(variables_, wanted);
      std::vector<WeightedLevels> longer;
      for (const WeightedLevels& shorter : all) {
        for (Index level = 0; level < size_of(factor.levels); ++level) {
          longer.push_back(at_level(shorter, factor, level));
        }
      }
      all = std::move(longer);
    }
    return all;
  }

  /// A covariate's slope in a condition of some factors. Its position comes first in the key.
  WeightedLevels slope(const std::string& covariate, WeightedLevels condition) const {
    const Texts known = covariates();
    if (!has(known, covariate)) {
      fail(ErrorCode::invalid_option, "'", printable(covariate), "' is not among the covariates, ",
           quoted_list(known));
    }
    condition.key.insert(condition.key.begin(), position_in(known, covariate));
    condition.label = at_condition("slope of " + covariate, condition);
    weights_of(covariate, condition).setOnes(1);
    return condition;
  }

  /// A key holds two levels of each factor of the effect, and then the level of `by`.
  std::vector<WeightedLevels> differences(const Comparisons& wanted) const {
    const EffectParts parts = parts_of(wanted.effect);
    check_no_repeats(parts.factors);
    if (wanted.by && has(parts.factors, *wanted.by)) {
      fail(ErrorCode::invalid_option, mark::option("by"), " must be another factor than ",
           printable(*wanted.by));
    }
    const std::vector<WeightedLevels> places = conditions(wanted.by ? Texts{*wanted.by} : Texts{});
    std::vector<WeightedLevels> differences = conditions({});
    for (const std::string& name : parts.factors) {
      const Factor& factor = factor_named(variables_, name);
      const std::vector<LevelPair> pairs = pairs_of(factor, wanted, name == parts.factors.back());
      check_size(size_of(differences) * size_of(pairs) * size_of(places),
                 phrase({"pass ", mark::keyword("against"), " or ", mark::keyword("pairs"),
                         ", or leave ", mark::keyword("by"), " out"}));
      differences = crossed(differences, factor, pairs, /*bracketed=*/parts.factors.size() > 1);
    }
    for (const std::string& covariate : parts.covariates) {
      for (WeightedLevels& difference : differences) {
        difference.label += " in the slope of " + covariate;
        weights_of(covariate, difference).setOnes(1);
      }
    }
    std::vector<WeightedLevels> all;
    for (const WeightedLevels& place : places) {
      for (const WeightedLevels& difference : differences) all.push_back(placed(difference, place));
    }
    return all;
  }

  /// Refuses so many combinations if they give more bands than a family may have.
  void check_size(Index combinations, const Note& remedy) const {
    if (combinations * components_ <= max_family_bands) return;
    fail(ErrorCode::invalid_option, "that is past the limit of ", with_commas(max_family_bands),
         " bands; ", remedy);
  }

 private:
  static Index position_in(const Texts& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) - names.begin();
  }

  static bool has(const Texts& names, const std::string& name) {
    return position_in(names, name) < size_of(names);
  }

  static void check_no_repeats(const Texts& factors) {
    if (!has_repeats(factors)) return;
    fail(ErrorCode::invalid_option, "name each factor once, got ", quoted_list(factors));
  }

  static std::string at_condition(const std::string& label, const WeightedLevels& condition) {
    return condition.label.empty() ? label : label + " at " + condition.label;
  }

  Vector& weights_of(const std::string& variable, WeightedLevels& member) const {
    return member.weights[position_in(names_, variable)];
  }

  WeightedLevels at_level(WeightedLevels condition, const Factor& factor, Index level) const {
    condition.key.push_back(level);
    if (!condition.label.empty()) condition.label += ", ";
    condition.label += factor.name + "=" + level_name(factor, level);
    Vector& weights = weights_of(factor.name, condition);
    weights.setZero(size_of(factor.levels));
    weights[level] = 1;
    return condition;
  }

  /// A difference in a condition of other factors.
  static WeightedLevels placed(WeightedLevels difference, const WeightedLevels& condition) {
    difference.key.insert(difference.key.end(), condition.key.begin(), condition.key.end());
    difference.label = at_condition(difference.label, condition);
    for (std::size_t i = 0; i < condition.weights.size(); ++i) {
      if (condition.weights[i].size() > 0) difference.weights[i] = condition.weights[i];
    }
    return difference;
  }

  /// Each of the earlier differences for each pair of one more factor, as in "(f - m) x (l - r)".
  std::vector<WeightedLevels> crossed(const std::vector<WeightedLevels>& earlier,
                                      const Factor& factor, const std::vector<LevelPair>& pairs,
                                      bool bracketed) const {
    const bool has_hyphens = join(factor.levels, "").find('-') != std::string::npos;
    const std::string minus = has_hyphens ? " minus " : " - ";
    std::vector<WeightedLevels> all;
    for (const WeightedLevels& shorter : earlier) {
      for (const auto& [a, b] : pairs) {
        WeightedLevels& member = all.emplace_back(shorter);
        member.key.insert(member.key.end(), {a, b});
        const std::string own = level_name(factor, a) + minus + level_name(factor, b);
        if (!member.label.empty()) member.label += " x ";
        member.label += bracketed ? "(" + own + ")" : own;
        Vector& weights = weights_of(factor.name, member);
        weights.setZero(size_of(factor.levels));
        weights[a] = 1;
        weights[b] = -1;
      }
    }
    return all;
  }

  static void check_level(const Factor& factor, Index level, const char* option) {
    const Index levels = size_of(factor.levels);
    if (level >= 0 && level < levels) return;
    fail(ErrorCode::invalid_option, mark::option(option), " must be a level of ",
         printable(factor.name), ", from ", mark::index(0), " to ", mark::index(levels - 1));
  }

  static void check_pairs(const Factor& factor, const std::vector<LevelPair>& pairs) {
    if (pairs.empty()) {
      fail(ErrorCode::invalid_option, mark::option("pairs"),
           " lists no pair; leave it out to compare all");
    }
    std::set<LevelPair> seen;
    for (const auto& [a, b] : pairs) {
      for (const Index level : {a, b}) check_level(factor, level, "pairs");
      if (a != b && seen.emplace(std::min(a, b), std::max(a, b)).second) continue;
      fail(ErrorCode::invalid_option, mark::option("pairs"), " compares ",
           shortened(level_name(factor, a)), " with ",
           a == b ? "itself" : shortened(level_name(factor, b)) + " twice",
           "; list each pair of different levels once, in either order");
    }
  }

  static std::vector<LevelPair> pairs_of(const Factor& factor, const Comparisons& wanted,
                                         bool is_last) {
    const int choices =
        (wanted.against ? 1 : 0) + (wanted.consecutive ? 1 : 0) + (wanted.pairs ? 1 : 0);
    if (choices > 1) {
      fail(ErrorCode::invalid_option, mark::option("against"), " and ", mark::option("pairs"),
           " each choose the comparisons; make one choice");
    }
    if (is_last && wanted.pairs) {
      check_pairs(factor, *wanted.pairs);
      return *wanted.pairs;
    }
    const std::optional<Index> control = is_last ? wanted.against : std::nullopt;
    if (control) check_level(factor, *control, "against");
    const auto is_wanted = [&](Index a, Index b) {
      if (control) return b == *control && a != b;
      return wanted.consecutive ? a == b + 1 : a < b;
    };
    std::vector<LevelPair> pairs;
    for (Index a = 0; a < size_of(factor.levels); ++a) {
      for (Index b = 0; b < size_of(factor.levels); ++b) {
        if (is_wanted(a, b)) pairs.emplace_back(a, b);
      }
    }
    return pairs;
  }

  const Variables& variables_;
  const Texts& names_;
  Index components_;
};

}  // namespace detail
}  // namespace fairband
