// Chosen comparisons and the covariates of a study, through the C++ interface.
#include <string>
#include <vector>

#include "check.hpp"
#include "fairband/relation_bands.hpp"
#include "fairband/study.hpp"

namespace {

using namespace fairband;

/// Three groups of 8 subjects, with a curve each.
StudyDesign three_doses() {
  Factor dose{"dose", {"none", "low", "high"}, {}};
  for (Index i = 0; i < 24; ++i) dose.codes.push_back(i / 8);
  StudyDesign design;
  design.variables.between = {dose};
  return design;
}

void comparisons_can_be_chosen() {
  const RowMatrix y = check::curves(24, 9, 1);
  const Study study({y}, three_doses(), Plan(even_grid(9)));
  Comparisons steps{"dose"};
  steps.consecutive = true;
  Comparisons listed{"dose"};
  listed.pairs = {{1, 0}, {2, 1}};
  const Family family = study.pairwise(steps);
  CHECK(family.members.size() == 2 && family.members[1].label == "high - low");
  CHECK(pvalues(family) == pvalues(study.pairwise(listed)));
  listed.pairs = std::vector<LevelPair>{{0, 3}};
  CHECK_THROWS(study.pairwise(listed), invalid_option, "from 0 to 2");
}

void eta_squared_follows_from_the_classical_f() {
  const RowMatrix y = check::curves(24, 9, 2);
  StudyDesign design = three_doses();
  design.assumptions.equal_variances = true;
  const Effect effect = Study({y}, design, Plan(even_grid(9))).effects()[0];
  CHECK_CLOSE(effect.eta_squared[4], 2 * effect.statistic[4] / (2 * effect.statistic[4] + 21),
              1e-12);
}

void each_group_can_have_its_own_slope() {
  const RowMatrix y = check::curves(24, 9, 3);
  const Vector age = check::curves(24, 2, 4).col(0);
  const Plan plan(even_grid(9));
  StudyDesign design = three_doses();
  design.variables.covariates = {{"age", age}};
  CHECK_THROWS(Study({y}, design, plan).slopes_by({"dose"}), invalid_option, "slopes = separate");
  design.variables.slopes = Slopes::separate;
  const Family slopes = Study({y}, design, plan).slopes_by({"dose"});
  const Band last_group = slope_band(y.bottomRows(8), age.tail(8), plan);
  CHECK(slopes.members.at(2).band.estimate.isApprox(last_group.estimate, 1e-9));
}

void centring_on_subjects_adds_their_means() {
  const RowMatrix y = check::curves(40, 9, 5);
  Factor id{"id", {}, {}};
  for (Index i = 0; i < 10; ++i) id.levels.push_back(std::to_string(i));
  for (Index i = 0; i < 40; ++i) id.codes.push_back(i / 4);
  StudyDesign design;
  design.variables.subject = id;
  design.variables.covariates = {{"speed", check::curves(40, 2, 6).col(0)}};
  design.variables.centring = Centring::subject;
  const Study study({y}, design, Plan(even_grid(9)));
  CHECK((study.covariates() == std::vector<std::string>{"speed", "mean speed"}));
  CHECK(study.slopes().members.size() == 2);
}

}  // namespace

void test_studies() {
  comparisons_can_be_chosen();
  eta_squared_follows_from_the_classical_f();
  each_group_can_have_its_own_slope();
  centring_on_subjects_adds_their_means();
}
