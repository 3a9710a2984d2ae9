// The calls that fill a result with a study, or with an effect or a family that follows it up.
#pragma once

#include <algorithm>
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

inline Comparisons comparisons_of(const fairband_comparisons* pointer) {
  const fairband_comparisons given = current_form(pointer, "comparisons");
  Comparisons wanted{text_of(given.effect, "comparisons.effect")};
  if (given.by != nullptr) wanted.by = given.by;
  if (given.against != nullptr) {
    wanted.against = index_of(required(given.against, "comparisons.against"));
  }
  wanted.consecutive = flag_of(given.consecutive, "comparisons.consecutive");
  items(given.pairs, given.pairs_length, max_family_bands, "comparisons.pairs");
  if (given.pairs != nullptr) {
    std::vector<LevelPair>& pairs = wanted.pairs.emplace(given.pairs_length);
    std::transform(given.pairs, given.pairs + given.pairs_length, pairs.begin(),
                   [](const fairband_pair& pair) {
                     return LevelPair(index_of(pair.first), index_of(pair.second));
                   });
  }
  // The core's message knows consecutive pairs only as a kind of `pairs`.
  if (wanted.consecutive && (wanted.against || wanted.pairs)) {
    detail::fail(ErrorCode::invalid_option, "comparisons.consecutive and comparisons.",
                 wanted.pairs ? "pairs" : "against",
                 " each choose the comparisons; make one choice");
  }
  return wanted;
}

/// They are bands or tests, by the study's method.
inline void hold_comparisons(const fairband_result* study, const Comparisons& wanted, Result& out) {
  const Study& source = held_by<Study>(study, "study");
  if (!source.is_by_permutation()) {
    hold_family(source, source.pairwise(wanted), out);
    return;
  }
  PairwiseTests tests = source.pairwise_tests(wanted, Heartbeat(), study->progress());
  Notes notes = warnings(tests);
  out.hold(std::move(tests), std::move(notes));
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
    Comparisons wanted{text_of(factor, "factor")};
    if (by != nullptr) wanted.by = by;
    if (against != FAIRBAND_ALL_PAIRS) wanted.against = index_of(against);
    hold_comparisons(study, wanted, out);
  });
}

inline fairband_status make_comparisons(const fairband_result* study,
                                        const fairband_comparisons* comparisons,
                                        fairband_result* result, fairband_error* error) {
  return fill(result, error,
              [&](Result& out) { hold_comparisons(study, comparisons_of(comparisons), out); });
}

inline fairband_status make_means(const fairband_result* study, const char* const* factors,
                                  size_t count, fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Study& source = held_by<Study>(study, "study");
    hold_family(source, source.means(texts_of(factors, count, max_factors, "factors")), out);
  });
}

inline fairband_status make_slopes_by(const fairband_result* study, const char* const* factors,
                                      size_t count, fairband_result* result,
                                      fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Study& source = held_by<Study>(study, "study");
    hold_family(source, source.slopes_by(texts_of(factors, count, max_factors, "factors")), out);
  });
}

inline fairband_status make_slopes(const fairband_result* study, fairband_result* result,
                                   fairband_error* error) {
  return make_slopes_by(study, nullptr, 0, result, error);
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
