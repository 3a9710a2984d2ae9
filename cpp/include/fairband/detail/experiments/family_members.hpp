// From the weights of a family's members to their bands or permutation tests.
//
// All members are estimated first, since the level of each depends on how many can be.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "fairband/anova.hpp"
#include "fairband/detail/experiments/family_weights.hpp"
#include "fairband/family.hpp"

namespace fairband::detail {

class FamilyMembers {
 public:
  /// The experiment must outlive it. `components` has their names, or is empty.
  FamilyMembers(const Experiment& experiment, Assumptions assumptions, Texts components)
      : experiment_(experiment), assumptions_(assumptions), components_(std::move(components)) {}

  /// Estimates each combination for each component, with the options of a band. Those that the data
  /// do not support are omitted. If all are, it throws the error of the first.
  void estimate(const std::vector<WeightedLevels>& wanted, const Options& options,
                const Heartbeat& heartbeat) {
    CombinationFits fits(experiment_.subjects(), options, assumptions_);
    Note first_cause;
    for (const WeightedLevels& combination : wanted) {
      for (Index component = 0; component < experiment_.components(); ++component) {
        if (heartbeat) heartbeat();
        Member member = member_of(combination, component);
        const std::optional<Note> cause =
            lack_of_data([&] { member.estimate = fits.estimate(member.weights, component); });
        if (!cause) {
          members_.push_back(std::move(member));
          continue;
        }
        if (omitted_.empty()) first_cause = *cause;
        omitted_.push_back(member.label);
      }
    }
    if (members_.empty()) fail(ErrorCode::too_little_data, plain(omitted_[0]), ": ", first_cause);
  }

  Index size() const { return size_of(members_); }

  /// It uses the estimates up.
  Family bands(const std::string& title, bool compares, const Plan& plan,
               const Heartbeat& heartbeat) {
    Family family{title, compares, {}, omitted_};
    family.members.reserve(members_.size());
    Workspace workspace;
    for (Member& member : members_) {
      if (heartbeat) heartbeat();
      workspace.buffers.estimate = std::move(member.estimate);
      naming_errors(member, [&] {
        family.members.push_back({member.key, member.label, finish(plan, workspace)});
      });
    }
    return family;
  }

  PairwiseTests tests(const std::string& title, const Plan& plan, const Monitor& monitor) const {
    PairwiseTests family{title, {}, omitted_};
    for (const Member& member : members_) {
      const Monitor own = monitor.part(size_of(family.members), size());
      naming_errors(member, [&] {
        family.members.push_back(
            {member.key, member.label,
             experiment_.permutation_test(member.weights, member.component, plan, assumptions_,
                                          own.heartbeat, own.progress)});
      });
    }
    return family;
  }

 private:
  /// Its key and label include a component that has a name.
  struct Member : WeightedLevels {
    Index component;
    Estimate estimate;
  };

  /// It has no estimate yet.
  Member member_of(const WeightedLevels& combination, Index component) const {
    Member member{combination, component, {}};
    if (!components_.empty()) {
      member.key.push_back(component);
      if (!member.label.empty()) member.label += ", ";
      member.label += components_[component];
    }
    if (member.label.empty()) member.label = "mean";
    return member;
  }

  /// Calls `run`, and puts the member's label before the message of any error.
  template <class Run>
  static void naming_errors(const Member& member, Run&& run) {
    try {
      run();
    } catch (const Error& error) {
      fail(error.code(), plain(member.label), ": ", error.note());
    }
  }

  const Experiment& experiment_;
  Assumptions assumptions_;
  Texts components_;
  std::vector<Member> members_;
  Texts omitted_;  // their labels
};

}  // namespace fairband::detail
