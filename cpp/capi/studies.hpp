// The calls that fill a result with a study, or with an effect or a family that follows it up.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "fairband/text/exact_advice.hpp"
#include "fairband/text/study_advice.hpp"
#include "handles.hpp"
#include "paths.hpp"

namespace fairband::capi {

inline void hold_family(const Study& study, Family family, Result& out) {
  Notes notes = warnings(study, family);
  out.hold(std::move(family), std::move(notes));
}

/// The study has tested all but the intercept, and a test by permutation takes long to repeat.
inline Effect effect_of(const Study& study, Term term, const Progress& progress) {
  const std::string name = study.name(term);
  for (const Effect& effect : study.effects()) {
    if (effect.name == name) return effect;
  }
  return study.test(term, Heartbeat(), progress);
}

inline fairband_status make_study(const fairband_workspace* workspace,
                                  const fairband_matrix* components, size_t count,
                                  const fairband_variables* variables,
                                  const fairband_labels* labels, int32_t assumptions,
                                  fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const std::vector<Curves> views = components_of(components, count);
    StudyDesign design{variables_of(variables, components[0].rows), assumptions_of(assumptions)};
    apply_labels(labels, count, design);
    Study study(views, std::move(design), plan, Heartbeat(), workspace->progress);
    Notes notes = warnings(study);
    out.hold(std::move(study), std::move(notes), workspace->progress);
  });
}

inline fairband_status make_effect(const fairband_result* study, const char* name,
                                   fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Study& source = held_by<Study>(study, "study");
    const std::optional<Term> term = source.find(text_of(name, "name"));
    if (!term) {
      throw Misuse(FAIRBAND_UNKNOWN_NAME,
                   detail::words({"the study has no effect '", detail::shortened(name),
                                  "'; it has ", detail::listed(source.names(), 20)}));
    }
    out.hold(effect_of(source, *term, study->progress()));
  });
}

inline fairband_status make_pairwise(const fairband_result* study, const char* factor,
                                     const char* by, int64_t against, fairband_result* result,
                                     fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Study& source = held_by<Study>(study, "study");
    std::optional<std::string> other_factor;
    if (by != nullptr) other_factor = by;
    std::optional<Index> control;
    if (against != FAIRBAND_ALL_PAIRS) control = index_of(against);
    const std::string compared = text_of(factor, "factor");
    if (!source.is_by_permutation()) {
      hold_family(source, source.pairwise(compared, other_factor, control), out);
      return;
    }
    PairwiseTests tests =
        source.pairwise_tests(compared, other_factor, control, Heartbeat(), study->progress());
    Notes notes = warnings(tests);
    out.hold(std::move(tests), std::move(notes));
  });
}

inline fairband_status make_means(const fairband_result* study, const char* const* factors,
                                  size_t count, fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Study& source = held_by<Study>(study, "study");
    hold_family(source, source.means(texts_of(factors, count, max_factors, "factors")), out);
  });
}

inline fairband_status make_slopes(const fairband_result* study, fairband_result* result,
                                   fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Study& source = held_by<Study>(study, "study");
    hold_family(source, source.slopes(), out);
  });
}

inline fairband_status make_family_band(const fairband_result* family, size_t position,
                                        fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    if (std::holds_alternative<PairwiseTests>(required(family, "family").content())) {
      refuse_kind(*family, "family", "family", "take its tests with fairband_make_family_test");
    }
    const std::vector<FamilyMember>& members = held_by<Family>(family, "family").members;
    check_position(position, members.size(), "bands", "item");
    out.hold(members[position].band);
  });
}

}  // namespace fairband::capi
