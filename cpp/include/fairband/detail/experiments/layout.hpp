// An experiment's variables, sorted into those that vary within subjects and those that vary
// between them. A design that cannot be analysed is refused in the variables' own words.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "fairband/detail/experiments/cells.hpp"
#include "fairband/detail/experiments/variable_checks.hpp"

namespace fairband::detail {

class Layout {
 public:
  /// `seen` says of each curve whether it has a value. The others do not move a covariate's centre.
  Layout(const Variables& variables, const std::vector<bool>& seen)
      : curves_(size_of(seen)), within_(curves_, variables.slopes), seen_(seen) {
    check_roles(variables);
    group_by_subject(variables.subject);
    between_ = Cells(size_of(subjects_), variables.slopes);
    for (const Factor& factor : variables.between) add_between(factor, variables.subject);
    for (const Factor& factor : variables.within) add_within(factor);
    for (const Covariate& covariate : variables.covariates) add_covariate(covariate, variables);
    if (variables.centring == Centring::subject) add_subjects_means(variables.covariates);
  }

  const Cells& between() const { return between_; }
  const Cells& within() const { return within_; }

  /// The curves of each subject.
  const std::vector<Rows>& subjects() const { return subjects_; }

  /// The names of the variables, in the order of their bits in a Term.
  const std::vector<std::string>& names() const { return names_; }

  /// The positions of the covariates whose means Centring::subject has added as variables.
  const Rows& covariates_with_means() const { return covariates_with_means_; }

  bool has_value(Index curve) const { return seen_[curve]; }

  /// The mean of `value(curve)` over a subject's curves that have data, or else over all of them.
  template <class Value>
  double mean_of_subject(Index subject, Value&& value) const {
    const Rows& rows = subjects_[subject];
    const bool skips_empty_curves = has_data(subject);
    // Counted from one of the values, the mean of equal values is exact.
    const double origin = value(rows[0]);
    double sum = 0, count = 0;
    for (const Index i : rows) {
      if (skips_empty_curves && !has_value(i)) continue;
      sum += value(i) - origin;
      count += 1;
    }
    return origin + sum / count;
  }

  /// Leaves a level out of all effects and averages.
  void set_aside(FactorLevel level) {
    between_.set_aside(level);
    within_.set_aside(level);
  }

 private:
  /// Two curves of one subject that differ in some variable.
  struct Change {
    Index first, later;
  };

  bool has_data(Index subject) const {
    const Rows& rows = subjects_[subject];
    return std::any_of(rows.begin(), rows.end(), [&](Index i) { return has_value(i); });
  }

  void group_by_subject(const std::optional<Factor>& subject) {
    if (subject) {
      check_level_codes(*subject, curves_);
      subjects_.resize(subject->levels.size());
      for (Index i = 0; i < curves_; ++i) subjects_[subject->codes[i]].push_back(i);
    } else {
      subjects_.resize(curves_);
      for (Index i = 0; i < curves_; ++i) subjects_[i].push_back(i);
    }
  }

  /// The first place where `values`, which has one for each curve, varies within a subject.
  template <class Value>
  std::optional<Change> first_change(const Value* values) const {
    for (const Rows& rows : subjects_) {
      for (const Index i : rows) {
        if (values[i] != values[rows[0]]) return Change{rows[0], i};
      }
    }
    return std::nullopt;
  }

  /// Gives a variable the next bit of a Term.
  Index assign_bit(const std::string& name) {
    if (std::find(names_.begin(), names_.end(), name) != names_.end()) {
      fail(ErrorCode::invalid_option, name, " is named twice; give each variable one role");
    }
    names_.push_back(name);
    return size_of(names_) - 1;
  }

  static const std::string& level_of(const Factor& factor, Index curve) {
    return factor.levels[factor.codes[curve]];
  }

  void add_between(const Factor& factor, const std::optional<Factor>& subject) {
    check_factor(factor, curves_);
    const std::optional<Change> change = first_change(factor.codes.data());
    if (subject && change) {
      fail(ErrorCode::invalid_data, "the between factor ", factor.name, " varies within ",
           subject->name, "=", level_of(*subject, change->later), " (",
           level_of(factor, change->first), " and ", level_of(factor, change->later),
           "); move it to ", mark::keyword("within"),
           ", or if the groups reuse ids, give each subject its own");
    }
    std::vector<Index> codes;
    codes.reserve(subjects_.size());
    for (const Rows& rows : subjects_) codes.push_back(factor.codes[rows[0]]);
    between_.add_factor(factor, assign_bit(factor.name), codes);
  }

  void add_within(const Factor& factor) {
    check_factor(factor, curves_);
    if (!first_change(factor.codes.data())) {
      fail(ErrorCode::invalid_data, "the within factor ", factor.name,
           " varies within no subject; move it to ", mark::keyword("between"), ", or check ",
           mark::keyword("subject"));
    }
    within_.add_factor(factor, assign_bit(factor.name), factor.codes);
  }

  /// A subject has a slope of its own if two of its trials of one condition differ in the
  /// covariate.
  bool has_own_slope(const Covariate& covariate, const Rows& rows) const {
    std::vector<double> first_in_cell(within_.count(), not_a_number);
    for (const Index i : rows) {
      double& first = first_in_cell[within_.cell_of(i)];
      if (std::isnan(first)) first = covariate.values[i];
      if (first != covariate.values[i]) return true;
    }
    return false;
  }

  /// `example` is a curve of a subject within which the covariate varies.
  void check_slopes(const Covariate& covariate, const Factor& subject, Index example) const {
    Index with_slope = 0;
    for (const Rows& rows : subjects_) {
      if (has_own_slope(covariate, rows)) ++with_slope;
    }
    if (with_slope >= 2) return;
    fail(ErrorCode::not_estimable, "the covariate ", covariate.name, " varies within ",
         subject.name, "=", level_of(subject, example),
         ", so each subject gets a slope of its own, but ",
         with_slope == 0 ? "none has" : "no other has",
         " trials of one condition that differ in it; give each subject one value, or add trials");
  }

  Vector means_of_subjects(const Covariate& covariate) const {
    Vector means(size_of(subjects_));
    for (Index subject = 0; subject < means.size(); ++subject) {
      means[subject] = mean_of_subject(subject, [&](Index i) { return covariate.values[i]; });
    }
    return means;
  }

  /// Takes from the values the mean of those for which `counts(position)` holds.
  template <class Counts>
  static Vector centred(Vector values, Counts&& counts) {
    Vector counted(values.size());
    for (Index unit = 0; unit < values.size(); ++unit) counted[unit] = counts(unit) ? 1 : 0;
    const double centre = values.dot(counted) / std::max(counted.sum(), 1.0);
    for (Index unit = 0; unit < values.size(); ++unit) values[unit] -= centre;
    return values;
  }

  /// Each subject's mean, less the mean of those subjects that have data.
  Vector values_of_subjects(const Covariate& covariate) const {
    return centred(means_of_subjects(covariate), [&](Index subject) { return has_data(subject); });
  }

  Vector values_of_trials(const Covariate& covariate, Centring centring) const {
    if (centring == Centring::overall) {
      return centred(covariate.values, [&](Index i) { return has_value(i); });
    }
    const Vector means = means_of_subjects(covariate);
    Vector values = covariate.values;
    for (Index subject = 0; subject < means.size(); ++subject) {
      for (const Index i : subjects_[subject]) values[i] -= means[subject];
    }
    return values;
  }

  void add_covariate(const Covariate& covariate, const Variables& variables) {
    check_covariate(covariate, curves_);
    const std::optional<Change> change = first_change(covariate.values.data());
    if (variables.subject && change) check_slopes(covariate, *variables.subject, change->later);
    const Vector values =
        change ? values_of_trials(covariate, variables.centring) : values_of_subjects(covariate);
    Cells& cells = change ? within_ : between_;
    cells.add_covariate(covariate.name, assign_bit(covariate.name), values);
    check_last_covariate(cells, values.size(), phrase({"leave it out"}));
  }

  /// A mean that all subjects share, as when each walked at the same set speeds, is not added.
  void add_subjects_means(const std::vector<Covariate>& covariates) {
    check_centring(size_of(covariates), size_of(within_.covariates()));
    constexpr double rounding = 64 * epsilon;
    for (Index c = 0; c < size_of(covariates); ++c) {
      const Covariate& covariate = covariates[c];
      if (!first_change(covariate.values.data())) continue;
      const Vector means = values_of_subjects(covariate);
      const double spread = means.maxCoeff() - means.minCoeff();
      const double size = std::max(covariate.values.maxCoeff(), -covariate.values.minCoeff());
      if (spread <= rounding * size) continue;

      const std::string name = name_of_subjects_mean(covariate.name);
      between_.add_covariate(name, assign_bit(name), means);
      covariates_with_means_.push_back(c);
      check_last_covariate(between_, means.size(),
                           phrase({"use ", mark::choice("center", Centring::overall)}));
    }
  }

  Index curves_;
  Cells between_, within_;
  std::vector<bool> seen_;
  std::vector<Rows> subjects_;
  std::vector<std::string> names_;
  Rows covariates_with_means_;
};

}  // namespace fairband::detail
