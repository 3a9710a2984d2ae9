// An experiment's subjects after their own fits: all that its tests, bands and checks start from.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "fairband/detail/experiments/subject_fits.hpp"

namespace fairband::detail {

/// The components from `first` up to `end`.
struct ComponentRange {
  Index first, end;
};

class FittedSubjects {
 public:
  explicit FittedSubjects(Layout layout)
      : layout_(std::move(layout)), subjects_by_cell_(layout_.between().count()) {
    for (Index subject = 0; subject < count(); ++subject) {
      subjects_by_cell_[layout_.between().cell_of(subject)].push_back(subject);
    }
  }

  /// `complete` promises that `y` has no NaN.
  void add_component(const Curves& y, bool complete) {
    fits_.push_back(fit_subjects(y, complete, layout_));
    coarseness_ = std::max(coarseness_, y.coarseness());
  }

  void set_aside(FactorLevel level) { layout_.set_aside(level); }

  const Layout& layout() const { return layout_; }
  const Cells& between() const { return layout_.between(); }
  const Cells& within() const { return layout_.within(); }
  Index count() const { return size_of(layout_.subjects()); }
  Index points() const { return fits_[0][0].rows(); }
  Index components() const { return size_of(fits_); }
  ComponentRange all_components() const { return {0, components()}; }
  const Rows& in_cell(Index cell) const { return subjects_by_cell_[cell]; }

  /// The contrasts within some subjects. `contrasts` has a column for each.
  Responses responses_of(const Rows& chosen, const Matrix& contrasts, ComponentRange range) const {
    Responses all;
    all.coarseness = coarseness_;
    for (Index c = range.first; c < range.end; ++c) all.add_component(fits_[c], contrasts, chosen);
    return all;
  }

  /// The same for all subjects. Those of a level that was set aside are left out, unless the
  /// `contrast` between subjects, if there is one, gives weight to their cell.
  Responses responses(const Matrix& contrasts, ComponentRange range,
                      const Matrix* contrast = nullptr) const {
    Responses all = responses_of(first_rows(count()), contrasts, range);
    for (Index cell = 0; cell < between().count(); ++cell) {
      if (between().is_tested(cell) || (contrast != nullptr && has_weight(*contrast, cell))) {
        continue;
      }
      for (const Index subject : in_cell(cell)) all.leave_out(subject);
    }
    return all;
  }

  /// The subjects' own means in one condition.
  Responses in_condition(Index condition, ComponentRange range) const {
    Matrix alone = Matrix::Zero(within().coefficients(), 1);
    alone(condition, 0) = 1;
    return responses(alone, range);
  }

  /// Whether a contrast between subjects gives weight to a cell's mean, or to a slope of its own.
  bool has_weight(const Matrix& contrast, Index cell) const {
    if (contrast(cell, 0) != 0) return true;
    if (!between().has_separate_slopes()) return false;
    for (Index c = 0; c < size_of(between().covariates()); ++c) {
      if (contrast(between().slope_of(c, cell), 0) != 0) return true;
    }
    return false;
  }

 private:
  Layout layout_;
  std::vector<Rows> subjects_by_cell_;
  std::vector<std::vector<SubjectCurves>> fits_;  // by component and coefficient
  double coarseness_ = 1;
};

}  // namespace fairband::detail
