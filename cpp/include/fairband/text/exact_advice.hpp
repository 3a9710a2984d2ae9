// Warnings about a permutation test, a family of them, or a test of normality.
#pragma once

#include <algorithm>
#include <string>

#include "fairband/family.hpp"
#include "fairband/permutation.hpp"
#include "fairband/text/advice.hpp"
#include "fairband/variables.hpp"

namespace fairband {
namespace detail {

/// For a family of bands or of tests. The others share its level among themselves.
inline Note omitted_members(const Texts& labels) {
  return note("omitted_members", {"left out ", listed(labels),
                                  ": too few subjects have the curves that it takes, or those do "
                                  "not vary"});
}

/// `which` names the tests that are in doubt, and `remedy` says what to do instead.
inline Note unequal_spreads(UnequalSpreads spreads, const std::string& which, const Note& remedy) {
  using Among = UnequalSpreads::Among;
  return note(
      "unequal_spread",
      {spreads.among == Among::skewed_conditions ? "the curves are skewed, and " : "",
       spreads_differ(spreads.among == Among::groups ? "groups" : "conditions", spreads.ratio),
       ", so ", which, " may reject equal means more often than the level says; ", remedy});
}

/// For the tests of an experiment. `assumptions` are those that it was given.
inline Note remedy_in_study(UnequalSpreads spreads, Assumptions assumptions) {
  using Among = UnequalSpreads::Among;
  if (spreads.among == Among::skewed_conditions)
    return phrase({"transform the curves first, as by a logarithm"});
  Note remedy = phrase({"use ", mark::method(Method::fair)});
  if (spreads.among == Among::groups && assumptions.equal_variances) {
    extend(remedy, {" without ", mark::option("equal_var")});
  }
  if (assumptions.sphericity && !assumptions.adjust_sphericity) {
    extend(remedy, {" with ", mark::choice("sphericity", "adjust")});
  }
  return phrase({remedy, ", which allows for that"});
}

inline Note use_bent_band(Design design) {
  return phrase({"use ", mark::function(design == Design::paired ? "paired_band" : "mean_band"),
                 " with ", mark::flag("skew", true)});
}

inline Note asymmetric_curves(Design design) {
  return note("skewed",
              {design == Design::paired ? "the differences of the curves are skewed"
                                        : "the curves are skewed",
               (", but flips of sign need them symmetric, so the test may reject a true mean more "
                "often than its level says; "),
               use_bent_band(design), ", or ", mark::flag("skew", false),
               " to keep this test without the warning"});
}

/// What follows the words "has next to no power", for a test with too few rearrangements.
inline Note want_of_rearrangements(const ExactTest& test) {
  const double most = most_intervals(real(test.distinct), test.alpha());
  const Note count = phrase({": ", counted(test.distinct, "distinct rearrangement")});
  if (most == 0) {
    return phrase({count, " allow no p-value of ", level_text(test.alpha()), "; that takes ",
                   curves_needed(test)});
  }
  return phrase({count, " are too few for ", counted(test.partition.size(), "interval"), "; use ",
                 mark::amount("intervals", static_cast<Index>(most)),
                 test.exhaustive ? Note() : phrase({", or raise ", mark::option("n_resamples")})});
}

inline Note incomplete_curves(Index count) {
  return note("incomplete_curves",
              {"left out ", counted(count, "subject"),
               " with holes, since a test of normality needs complete curves; to keep them, fill "
               "the holes, or take a stretch of the grid that they cover"});
}

inline void warn_of_data(const ExactTest& test, Notes& notes) {
  const Doubts& doubts = test.doubts;
  if (test.dropped > 0) notes.push_back(dropped_curves(test.dropped));
  if (test.incomplete > 0) notes.push_back(incomplete_curves(test.incomplete));
  if (!all_usable(test.status)) {
    const Note lack = test.tests_normality()
                          ? phrase({"no curves"})
                          : phrase({"fewer than ", mark::option("min_count"), " curves"});
    notes.push_back(
        unusable_points(test.grid, test.status,
                        {{no_spread, phrase({"no spread"}), ""}, {too_few_curves, lack, ""}}));
  }
  if (doubts.zero_curves > 0) {
    const bool is_y = doubts.zero_sample == 1 || test.design == Design::regression;
    notes.push_back(zero_curves(doubts, is_y ? "y" : "x"));
  }
  if (doubts.period > 0) notes.push_back(wrapping_values(doubts, test.grid));
}

}  // namespace detail

/// For a test that was just made. A stored one has forgotten most of its doubts.
inline Notes warnings(const ExactTest& test) {
  using namespace detail;
  Notes notes;
  warn_of_data(test, notes);
  const UnequalSpreads spreads = test.doubts.spreads;
  if (spreads.ratio > 0) {
    const Note use_tight_band = phrase({"use ", mark::function("difference_band"), " with ",
                                        mark::flag("tight", true), ", which allows for that"});
    const bool of_groups = spreads.among == UnequalSpreads::Among::groups;
    notes.push_back(unequal_spreads(spreads, "the test",
                                    of_groups ? use_tight_band : use_bent_band(test.design)));
  } else if (is_truly_skewed(test.doubts)) {
    notes.push_back(asymmetric_curves(test.design));
  }
  if (has_few_rearrangements(test)) {
    notes.push_back(note("no_power", {"the test", test.tests_normality() ? " of normality" : "",
                                      " has next to no power", want_of_rearrangements(test)}));
  }
  return notes;
}

/// Each flaw is told once. Those of the data themselves are left to the study.
inline Notes warnings(const PairwiseTests& family) {
  using namespace detail;
  Notes notes;
  if (!family.omitted.empty()) notes.push_back(omitted_members(family.omitted));
  Texts unequal, powerless;
  const ExactTest* widest = nullptr;
  const ExactTest* first_powerless = nullptr;
  for (const PairwiseTest& member : family.members) {
    const ExactTest& test = member.test;
    if (test.doubts.spreads.ratio > 0) {
      unequal.push_back(member.label);
      if (widest == nullptr || test.doubts.spreads.ratio > widest->doubts.spreads.ratio)
        widest = &test;
    }
    if (has_few_rearrangements(test)) {
      powerless.push_back(member.label);
      if (first_powerless == nullptr) first_powerless = &test;
    }
  }
  if (widest != nullptr) {
    const std::string which = "the test of " + listed(unequal, 4);
    const UnequalSpreads spreads = widest->doubts.spreads;
    notes.push_back(unequal_spreads(spreads, which, remedy_in_study(spreads, {widest->pooled})));
  }
  if (first_powerless != nullptr) {
    notes.push_back(note("no_power", {"the test of ", listed(powerless, 4), " has next to no power",
                                      want_of_rearrangements(*first_powerless)}));
  }
  return notes;
}

}  // namespace fairband
