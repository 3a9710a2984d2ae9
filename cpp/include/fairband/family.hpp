// Bands or tests that belong together: the comparisons of an experiment, its means, or its slopes.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "fairband/exact_test.hpp"
#include "fairband/inference.hpp"

namespace fairband {

struct FamilyMember {
  /// The levels that it stands for, by their positions. The function that makes the family says
  /// which they are.
  std::vector<Index> key;
  std::string label;  ///< As in "fast - slow at sex=F".
  Band band;
};

template <>
struct RecordOf<FamilyMember> {
  template <class Self, class Visit>
  static void fields(Self& member, Visit&& visit) {
    visit(Field("key"), member.key);
    visit(Field("label"), member.label);
    visit(Field("band"), member.band);
  }
};

struct Family {
  std::string title;
  /// Comparisons hold together, each at alpha over their number. Other bands hold each on its own.
  bool compares = false;
  std::vector<FamilyMember> members;
  /// The labels of those that were asked for but cannot be estimated. They are not stored.
  std::vector<std::string> omitted{};

  /// The number of bands that share the error rate.
  double sharing() const { return compares ? static_cast<double>(members.size()) : 1; }

  /// The error rate of the family's claim. It must have a member.
  double alpha() const {
    if (members.empty()) detail::fail(ErrorCode::invalid_data, "the family has no bands");
    return members[0].band.alpha() * sharing();
  }

  /// A p-value of one of its bands, adjusted for the others that share the error rate.
  double adjusted(double pvalue) const { return std::min(pvalue * sharing(), 1.0); }
};

/// The test of each band against 0. Family::adjusted applies to their p-values.
inline std::vector<TestResult> test(const Family& family, const Heartbeat& heartbeat = {}) {
  std::vector<TestResult> tests;
  tests.reserve(family.members.size());
  for (const FamilyMember& member : family.members) {
    detail::check_shapes(member.band);
    tests.push_back(test(member.band, Vector::Zero(member.band.size()), heartbeat));
  }
  return tests;
}

/// The adjusted p-value of each band against 0. It is at most Family::alpha exactly if the band
/// excludes 0 somewhere.
inline Vector pvalues(const Family& family, const Heartbeat& heartbeat = {}) {
  Vector values(static_cast<Index>(family.members.size()));
  Index i = 0;
  for (const TestResult& result : test(family, heartbeat)) {
    values[i++] = family.adjusted(result.pvalue);
  }
  return values;
}

template <>
struct RecordOf<Family> {
  template <class Self, class Visit>
  static void fields(Self& family, Visit&& visit) {
    visit(Field("title"), family.title);
    visit(Field("compares"), family.compares);
    visit(Field("bands"), family.members);
  }

  template <class Visit>
  static void derived(const Family& family, Visit&& visit) {
    visit(Field("pvalues"), [&] { return pvalues(family); });
  }
};

struct PairwiseTest {
  std::vector<Index> key;  ///< As in a FamilyMember.
  std::string label;
  ExactTest test;
};

template <>
struct RecordOf<PairwiseTest> {
  template <class Self, class Visit>
  static void fields(Self& member, Visit&& visit) {
    visit(Field("key"), member.key);
    visit(Field("label"), member.label);
    visit(Field("test"), member.test);
  }
};

/// Permutation tests that hold together, each at alpha over their number.
struct PairwiseTests {
  std::string title;
  std::vector<PairwiseTest> members;
  std::vector<std::string> omitted{};  ///< As in a Family.

  double sharing() const { return static_cast<double>(members.size()); }

  /// The error rate of the family's claim. It must have a member.
  double alpha() const {
    if (members.empty()) detail::fail(ErrorCode::invalid_data, "the family has no tests");
    return members[0].test.alpha() * sharing();
  }

  /// A p-value of one of its tests, adjusted for the others.
  double adjusted(double pvalue) const { return std::min(pvalue * sharing(), 1.0); }
};

/// The adjusted p-value of each test. It is at most PairwiseTests::alpha exactly if the test
/// rejects.
inline Vector pvalues(const PairwiseTests& family) {
  Vector values(static_cast<Index>(family.members.size()));
  Index i = 0;
  for (const PairwiseTest& member : family.members)
    values[i++] = family.adjusted(member.test.pvalue);
  return values;
}

template <>
struct RecordOf<PairwiseTests> {
  template <class Self, class Visit>
  static void fields(Self& family, Visit&& visit) {
    visit(Field("title"), family.title);
    visit(Field("tests"), family.members);
  }

  template <class Visit>
  static void derived(const PairwiseTests& family, Visit&& visit) {
    visit(Field("pvalues"), [&] { return pvalues(family); });
  }
};

/// The band of b - a, from a two-sided band of a - b.
inline Band mirrored(Band band) {
  if (band.alternative != Alternative::two_sided) {
    detail::fail(ErrorCode::unsupported, "only a two-sided band has a mirror image");
  }
  band.lower.swap(band.upper);
  band.bend_lower.swap(band.bend_upper);
  if (band.second_curves > 0) band.second_curves = band.curves - band.second_curves;
  for (Vector* values : {&band.estimate, &band.lower, &band.upper, &band.skewness}) *values *= -1;
  return band;
}

}  // namespace fairband
