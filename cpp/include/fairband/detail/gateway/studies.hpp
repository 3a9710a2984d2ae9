// The calls that analyse an experiment and follow it up. A study's Value keeps its curves, design
// and options, from which each follow-up restores it.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/gateway/bands.hpp"
#include "fairband/detail/gateway/comparisons.hpp"
#include "fairband/detail/gateway/factors.hpp"
#include "fairband/detail/gateway/progress.hpp"
#include "fairband/text/study_advice.hpp"

namespace fairband::detail::gateway {

inline std::vector<Curves> components_of(const Value& y) {
  std::vector<Curves> components;
  for (Index page = 0; page < y.pages; ++page) components.push_back(page_of(y, page));
  return components;
}

inline Texts names_in(Call& call, const char* argument) {
  return call.optional_as<Texts>(argument).value_or(Texts());
}

inline Variables variables_of(Call& call, const Value& y) {
  const Value* const given = call.optional("table");
  const Value table = given != nullptr ? *given : Value{Type::table, "table"};
  check_curves_match(y, table);
  const Texts between = names_in(call, "between");
  const Texts within = names_in(call, "within");
  const Texts covariates = names_in(call, "covariates");
  const auto subject = call.optional_as<std::string>("subject");

  Texts all = between;
  for (const Texts& more : {within, covariates}) all.insert(all.end(), more.begin(), more.end());
  if (subject) all.push_back(*subject);
  check_one_role_each(all);

  Variables variables{factors_of(table, between), factors_of(table, within), {}, {}};
  for (const std::string& name : covariates) {
    variables.covariates.push_back(covariate_of(column_of(table, name)));
  }
  if (subject) variables.subject = factor_of(column_of(table, *subject));
  variables.centring = call.optional_as<Centring>("center").value_or(variables.centring);
  variables.slopes = call.optional_as<Slopes>("slopes").value_or(variables.slopes);
  return variables;
}

/// By default several components go by their labels, or else by their numbers.
inline Texts component_names(Call& call, const Value& y) {
  Texts names = names_in(call, "components");
  if (names.empty()) names = y.page_labels;
  if (names.empty() && y.pages > 1) {
    for (Index page = 0; page < y.pages; ++page) names.push_back(call.language().index(page));
  }
  if (!has_repeats(names)) return names;
  fail(ErrorCode::invalid_option, mark::option("components"), " needs different names, but has ",
       quoted_list(names));
}

/// The argument `sphericity` is a flag, or asks for Box's adjustment.
inline void set_sphericity(const Value& given, Assumptions& assumptions) {
  if (!given.is_text()) {
    assumptions.sphericity = flag_of(given);
    return;
  }
  if (given.texts != Texts{"adjust"}) refuse(given, "true, false or 'adjust'");
  assumptions.adjust_sphericity = true;
}

inline Value call_anova(Call& call) {
  const Value& y = sample(call, "y", /*most_axes=*/3);
  StudyDesign design{variables_of(call, y), {}, component_names(call, y)};
  design.assumptions.equal_variances = call.optional_as<bool>("equal_var").value_or(false);
  if (const Value* const given = call.optional("sphericity")) {
    set_sphericity(*given, design.assumptions);
  }
  if (design.variables.subject) call.language().subject_labels = design.variables.subject->levels;
  const Naming naming = naming_of(call);
  ProgressBar bar(call);
  const Plan plan = call.plan(grid_of(call, y));
  check_points(page_of(y), plan.points(), "y");
  const Study study(components_of(y), design, plan, call.heartbeat(), bar.of("permuting"));
  call.warn(warnings(study));

  Texts names;
  Value effects{Type::list};
  for (const Effect& effect : study.effects()) {
    names.push_back(effect.name);
    effects.add(effect.name, effect_value(effect, design.variables.subject, naming));
  }
  Value fields{Type::record};
  fields.add("names", texts_value(std::move(names)));
  fields.add("effects", std::move(effects));
  fields.add("grid", exported(plan.grid()));
  fields.add("n_curves", exported(study.curves()));
  fields.add("n_subjects", exported(study.subjects()));
  fields.add_internal("y", y);
  fields.add_internal("design", exported(design));
  fields.add_internal("options", call.rest());
  return as_result("study", std::move(fields), naming);
}

inline Study study_from(const Value& result, const Call& call) {
  Value y = of_kind("study", result).at("y");
  make_curves(y, /*most_axes=*/3);
  std::vector<Effect> effects;
  for (const Value& effect : result.at("effects").items) effects.push_back(effect_from(effect));
  return Study::restored(std::move(effects), components_of(y),
                         imported<StudyDesign>(result.at("design")),
                         call.plan_from(result.at("options"), vector_of(result.at("grid"))));
}

/// Also for the intercept, which a study lists only if it has no other effect.
inline Value call_study_effect(Call& call) {
  const Value& given = call.required("result");
  const Study study = study_from(given, call);
  const std::string name = text_of(call.required("name"));
  call.refuse_rest();
  const std::optional<Term> term = study.find(name);
  if (!term) {
    fail(ErrorCode::invalid_option, "the study has no effect '", shortened(name), "'; it has ",
         listed(study.names(), 20));
  }
  return effect_value(study.test(*term, call.heartbeat()), study.design().variables.subject,
                      naming_of(given));
}

inline Value deliver(Call& call, const Study& study, const Family& family, const Naming& naming) {
  call.warn(warnings(study, family));
  return family_value(family, naming, call.heartbeat());
}

/// It gives bands, or tests for a study by permutation.
inline Value call_pairwise(Call& call) {
  const Value& given = call.required("result");
  const Study study = study_from(given, call);
  const Comparisons wanted = comparisons_of(call, study);
  ProgressBar bar(call);
  call.refuse_rest();
  if (!study.is_by_permutation()) {
    return deliver(call, study, study.pairwise(wanted, call.heartbeat()), naming_of(given));
  }
  const PairwiseTests tests = study.pairwise_tests(wanted, call.heartbeat(), bar.of("permuting"));
  call.warn(warnings(tests));
  return pairwise_tests_value(tests, naming_of(given));
}

inline Value call_means(Call& call) {
  const Value& given = call.required("result");
  const Texts factors = names_in(call, "factors");
  call.refuse_rest();
  const Study study = study_from(given, call);
  return deliver(call, study, study.means(factors, call.heartbeat()), naming_of(given));
}

inline Value call_slopes(Call& call) {
  const Value& given = call.required("result");
  const Texts factors = names_in(call, "factors");
  call.refuse_rest();
  const Study study = study_from(given, call);
  return deliver(call, study, study.slopes_by(factors, call.heartbeat()), naming_of(given));
}

}  // namespace fairband::detail::gateway
