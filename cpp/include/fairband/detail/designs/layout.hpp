// The two stages of an experiment, from its variables. A design that cannot be analysed is refused
// in their own words.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/designs/cells.hpp"
#include "fairband/detail/designs/linear_model.hpp"

namespace fairband::detail {

inline Rows first_rows(Index count) {
  Rows rows(static_cast<std::size_t>(count));
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

class Layout {
 public:
  Layout(const Variables& variables, Index curves) : within_(curves) {
    check_counts(variables);
    if (variables.subject) check_codes(*variables.subject, curves);
    subjects_.resize(variables.subject ? variables.subject->levels.size()
                                       : static_cast<std::size_t>(curves));
    for (Index i = 0; i < curves; ++i) {
      subjects_[static_cast<std::size_t>(
                    variables.subject ? variables.subject->codes[static_cast<std::size_t>(i)] : i)]
          .push_back(i);
    }
    between_ = Cells(size_of(subjects_));
    for (const Factor& factor : variables.between) add_between(checked(factor, curves), variables);
    for (const Factor& factor : variables.within) add_within(checked(factor, curves));
    for (const Covariate& covariate : variables.covariates) add_covariate(covariate, curves);
  }

  const Cells& between() const { return between_; }
  const Cells& within() const { return within_; }
  const std::vector<Rows>& subjects() const { return subjects_; }   ///< the curves of each
  const std::vector<std::string>& names() const { return names_; }  ///< by their bits

 private:
  static void check_counts(const Variables& variables) {
    if (size_of(variables.between) + size_of(variables.within) > max_factors ||
        size_of(variables.covariates) > max_covariates) {
      fail(ErrorCode::invalid_option, "an experiment can have ", max_factors, " factors and ",
           max_covariates, " covariates at most");
    }
    if (!variables.within.empty() && !variables.subject) {
      fail(ErrorCode::invalid_option, "the within factor ", variables.within[0].name,
           " needs subject=, the column that says whose curve each one is");
    }
  }

  static void check_codes(const Factor& factor, Index curves) {
    check_size(factor.name, size_of(factor.codes), curves);
    std::vector<bool> used(factor.levels.size());
    for (const Index code : factor.codes) {
      if (code < 0 || code >= size_of(factor.levels)) {
        fail(ErrorCode::invalid_data, factor.name, " has the code ", code,
             ", but its levels count from 0 to ", size_of(factor.levels) - 1);
      }
      used[static_cast<std::size_t>(code)] = true;
    }
    for (std::size_t level = 0; level < used.size(); ++level) {
      if (!used[level])
        fail(ErrorCode::not_estimable, "no curve has ", factor.name, "=", factor.levels[level],
             "; drop that level");
    }
  }

  static void check_size(const std::string& name, Index size, Index curves) {
    if (size == curves) return;
    fail(ErrorCode::shape_mismatch, name, " has ", size, " values but there are ", curves,
         " curves; give one for each");
  }

  static const Factor& checked(const Factor& factor, Index curves) {
    check_codes(factor, curves);
    if (factor.levels.size() < 2) {
      fail(ErrorCode::not_estimable, "the factor ", factor.name,
           " has only one level, so it has no effect to test; leave it out");
    }
    if (size_of(factor.levels) > max_levels) {
      fail(ErrorCode::invalid_option, "the factor ", factor.name, " has ", factor.levels.size(),
           " levels, past the limit of ", max_levels,
           "; a measurement belongs in covariates=, and an id in subject=");
    }
    return factor;
  }

  /// The first curve whose value differs from that of its subject's first, with that one; or -1.
  template <class Value>
  std::pair<Index, Index> first_change(const Value* values) const {
    for (const Rows& rows : subjects_) {
      for (const Index i : rows) {
        if (values[i] != values[rows[0]]) return {i, rows[0]};
      }
    }
    return {-1, -1};
  }

  Index next_bit(const std::string& name) {
    if (std::find(names_.begin(), names_.end(), name) != names_.end()) {
      fail(ErrorCode::invalid_option, name, " is named twice; give each variable one role");
    }
    names_.push_back(name);
    return size_of(names_) - 1;
  }

  void add_between(const Factor& factor, const Variables& variables) {
    const auto level = [](const Factor& of, Index i) {
      return of.levels[static_cast<std::size_t>(of.codes.data()[i])];
    };
    if (const auto [i, first] = first_change(factor.codes.data()); i >= 0 && variables.subject) {
      fail(ErrorCode::invalid_data, "the between factor ", factor.name, " varies within ",
           variables.subject->name, "=", level(*variables.subject, i), " (", level(factor, first),
           " and ", level(factor, i),
           "); move it to within=, or if the groups reuse ids, give each subject its own");
    }
    std::vector<Index> codes;
    for (const Rows& rows : subjects_) codes.push_back(factor.codes.data()[rows[0]]);
    between_.add_factor(factor, next_bit(factor.name), codes, "subject");
  }

  void add_within(const Factor& factor) {
    if (first_change(factor.codes.data()).first < 0) {
      fail(ErrorCode::invalid_data, "the within factor ", factor.name,
           " varies within no subject; move it to between=, or check subject=");
    }
    within_.add_factor(factor, next_bit(factor.name), factor.codes, "curve");
  }

  void add_covariate(const Covariate& covariate, Index curves) {
    check_size(covariate.name, covariate.values.size(), curves);
    for (Index i = 0; i < curves; ++i) {
      if (std::abs(covariate.values[i]) <= max_value) continue;
      fail(ErrorCode::invalid_data, "the covariate ", covariate.name, " is ", covariate.values[i],
           " for curve ", i, "; fill in a finite value, or drop that curve");
    }
    const bool of_trials = first_change(covariate.values.data()).first >= 0;
    Vector values = covariate.values;
    if (!of_trials) {
      values.resize(size_of(subjects_));
      Index s = 0;
      for (const Rows& rows : subjects_) values[s++] = covariate.values[rows[0]];
    }
    Cells& stage = of_trials ? within_ : between_;
    stage.add_covariate(covariate.name, next_bit(covariate.name), values.array() - values.mean());
    const Rows units = first_rows(values.size());
    if (LinearModel(stage.design(units), units).rank() < stage.coefficients()) {
      fail(ErrorCode::not_estimable, "the covariate ", covariate.name,
           " is constant, or confounded with the factors and covariates before it, so it has no "
           "slope of its own; leave it out");
    }
  }

  Cells between_, within_;
  std::vector<Rows> subjects_;
  std::vector<std::string> names_;
};

}  // namespace fairband::detail
