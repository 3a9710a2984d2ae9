// How many subjects have curves in each combination of an experiment's levels.
//
// Every type III effect needs all combinations, so one rare level can block them all. This finds
// that level, or says which parts of the experiment are complete.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "fairband/detail/experiments/layout.hpp"
#include "fairband/detail/text/words.hpp"

namespace fairband::detail {

/// A level that too few subjects have, alone or in combination with others.
struct ScarceLevel {
  FactorLevel level;
  bool is_between;
  std::string label;        ///< As in "session=4".
  std::string combination;  ///< Its rarest one, as in "group=expert, session=4".
  Index subjects;           ///< How many have that.
};

/// Combinations are numbered as cells are, with the factors between subjects first.
class Coverage {
 public:
  explicit Coverage(const Layout& layout)
      : conditions_(layout.within().count()),
        counts_(layout.between().count() * conditions_),
        group_sizes_(layout.between().count()) {
    for (Index subject = 0; subject < size_of(layout.subjects()); ++subject)
      add_subject(layout, subject);
    Index stride = size_of(counts_);
    for (const Cells* cells : {&layout.between(), &layout.within()}) {
      for (const Cells::Member& factor : cells->factors()) {
        stride /= size_of(factor.levels);
        axes_.push_back({factor, stride, cells == &layout.between()});
      }
    }
    const Rows conditions = layout.within().tested_cells();
    for (const Index group : layout.between().tested_cells()) {
      for (const Index condition : conditions) tested_.push_back(group * conditions_ + condition);
    }
  }

  /// The level whose loss removes the most thin combinations for the fewest curves. It must have
  /// more of them than another level of its factor, and leave that factor two levels.
  std::optional<ScarceLevel> scarcest_level() const {
    std::optional<ScarceLevel> scarcest;
    double highest_score = 0;
    for (const Axis& axis : axes_) {
      if (axis.factor.tested.size() <= 2) continue;
      const std::vector<Tally> tallies = tallies_along(axis);
      Index fewest_thin = size_of(counts_);
      for (const Index level : axis.factor.tested) {
        fewest_thin = std::min(fewest_thin, tallies[level].thin);
      }
      for (const Index level : axis.factor.tested) {
        const Tally& tally = tallies[level];
        const double score = real(tally.thin - fewest_thin) / real(1 + tally.subjects);
        if (score <= highest_score) continue;
        highest_score = score;
        scarcest = ScarceLevel{{axis.factor.bit, level},
                               axis.is_between,
                               axis.label(level),
                               label_of(tally.rarest),
                               counts_[tally.rarest]};
      }
    }
    return scarcest;
  }

  /// Whether no subject has some combination of the tested levels.
  bool has_empty_cells() const {
    const auto is_empty = [&](Index combination) { return counts_[combination] == 0; };
    return !axes_.empty() && std::any_of(tested_.begin(), tested_.end(), is_empty);
  }

  [[noreturn]] void refuse_empty_cells() const {
    Texts empty;
    for (const Index combination : tested_) {
      if (counts_[combination] == 0) empty.push_back(label_of(combination));
    }
    const Index unnamed = std::max<Index>(size_of(empty) - 4, 0);
    empty.resize(empty.size() - unnamed);
    if (unnamed > 0) empty.push_back(counted(unnamed, "other combination"));
    fail(ErrorCode::not_estimable, "no subject has ", join(empty, ", or "),
         ", but each effect needs every combination of levels; ", remedies());
  }

 private:
  /// A band, and a covariance of a group's own, need so many subjects.
  static constexpr Index fewest_subjects = 3;

  struct Axis {
    Cells::Member factor;
    Index stride;  ///< Its level changes every so many combinations.
    bool is_between;

    Index level_in(Index combination) const {
      return combination / stride % size_of(factor.levels);
    }
    std::string label(Index level) const { return factor.name + "=" + factor.levels[level]; }
  };

  /// Sums over the tested combinations that have one level.
  struct Tally {
    Index thin = 0;
    Index subjects = 0;
    Index rarest = -1;
  };

  void add_subject(const Layout& layout, Index subject) {
    Rows conditions;
    for (const Index curve : layout.subjects()[subject]) {
      if (layout.has_value(curve)) conditions.push_back(layout.within().cell_of(curve));
    }
    std::sort(conditions.begin(), conditions.end());
    conditions.erase(std::unique(conditions.begin(), conditions.end()), conditions.end());
    const Index group = layout.between().cell_of(subject);
    for (const Index condition : conditions) ++counts_[group * conditions_ + condition];
    if (!conditions.empty()) ++group_sizes_[group];
  }

  /// Whether too few subjects have the combination, or under half of those of its group.
  bool is_thin(Index combination) const {
    const Index count = counts_[combination];
    return count < fewest_subjects || 2 * count < group_sizes_[combination / conditions_];
  }

  std::vector<Tally> tallies_along(const Axis& axis) const {
    std::vector<Tally> tallies(axis.factor.levels.size());
    for (const Index combination : tested_) {
      Tally& tally = tallies[axis.level_in(combination)];
      if (is_thin(combination)) ++tally.thin;
      tally.subjects += counts_[combination];
      if (tally.rarest < 0 || counts_[combination] < counts_[tally.rarest]) {
        tally.rarest = combination;
      }
    }
    return tallies;
  }

  /// As in "group=expert, session=2", without the level of one factor if that is given.
  std::string label_of(Index combination, const Axis* without = nullptr) const {
    Texts parts;
    for (const Axis& axis : axes_) {
      if (&axis != without) parts.push_back(axis.label(axis.level_in(combination)));
    }
    return join(parts, ", ");
  }

  /// A combination from which the factor can go through all its levels and find enough subjects.
  std::optional<Index> complete_line(const Axis& axis) const {
    const Rows& levels = axis.factor.tested;
    for (const Index start : tested_) {
      if (axis.level_in(start) != levels[0]) continue;
      const auto has_enough = [&](Index level) {
        return counts_[start + (level - levels[0]) * axis.stride] >= fewest_subjects;
      };
      if (std::all_of(levels.begin(), levels.end(), has_enough)) return start;
    }
    return std::nullopt;
  }

  Note remedies() const {
    if (axes_.size() == 1) return phrase({"look for a level whose curves have no values"});
    Note all;
    for (const Axis& axis : axes_) {
      const std::optional<Index> start = complete_line(axis);
      if (!start) continue;
      const char* const of_two = axis.is_between ? "difference_band" : "paired_band";
      extend(all, {"compare the levels of ", axis.factor.name, " in the curves with ",
                   label_of(*start, &axis), ", by ",
                   mark::function(axis.factor.tested.size() == 2 ? of_two : "anova"), "; or "});
    }
    const bool is_mixed = axes_.front().is_between != axes_.back().is_between;
    extend(all, {is_mixed ? "leave a factor out" : "join the factors into one"});
    return all;
  }

  Index conditions_;
  Rows counts_;       // the subjects that have values in each combination
  Rows group_sizes_;  // the subjects of each cell between them that have any values
  std::vector<Axis> axes_;
  Rows tested_;  // the combinations none of whose levels was set aside
};

}  // namespace fairband::detail
