// Results as plain Values, and back. A language stores them as it stores any data, and hands them
// in again for their tests, text and figures. What comes back is checked, as users can edit it.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/gateway/call.hpp"
#include "fairband/detail/text/variables.hpp"
#include "fairband/family.hpp"
#include "fairband/text/naming.hpp"

namespace fairband::detail::gateway {

/// Marks a record as a result, which remembers what its user calls the grid.
inline Value as_result(const char* kind, Value fields, const Naming& naming) {
  fields.kind = kind;
  fields.add("grid_name", text_value(naming.grid));
  return fields;
}

inline Naming naming_of(const Value& result) {
  Naming naming;
  if (const Value* const grid = result.find("grid_name")) naming.grid = text_of(*grid);
  naming.groups = texts_of(result.at("groups"));
  if (naming.groups.size() != 2) naming.groups.clear();
  return naming;
}

/// That of a new result, from the argument `grid_name`.
inline Naming naming_of(Call& call) {
  return {call.optional_as<std::string>("grid_name").value_or("")};
}

inline const Value& of_kind(const char* kind, const Value& result) {
  if (result.kind == kind) return result;
  fail(ErrorCode::invalid_option, "this needs a result of the kind ", kind, ", but got ",
       description(result));
}

inline Value usable_points(const PointStatuses& status) {
  Value flags = exported(status);
  flags.type = Type::flags;
  for (double& flag : flags.owned) flag = flag == usable ? 1 : 0;
  return flags;
}

/// Without its derived fields. It reuses the memory of `earlier`, if that was another band's.
inline Value bare_band_value(const Band& band, const Naming& naming, Value earlier = {}) {
  if (earlier.type == Type::nothing) {
    earlier = stored_fields(band);
  } else {
    refill(earlier, band);
  }
  Value result = as_result("band", std::move(earlier), naming);
  result.add("groups", texts_value(naming.groups));
  return result;
}

inline void complete_band_value(const Band& band, Value& bare) {
  add_derived_fields(band, bare);
  bare.add("usable", usable_points(band.status));
}

inline Value band_value(const Band& band, const Naming& naming) {
  Value result = bare_band_value(band, naming);
  complete_band_value(band, result);
  return result;
}

inline Band band_from(const Value& result) {
  Band band = imported<Band>(of_kind("band", result));
  band.validate();
  return band;
}

/// A test or an equivalence test, which keeps its band.
template <class Findings>
Value findings_value(const char* kind, const Findings& findings, const Value& band) {
  Value result = as_result(kind, exported(findings), naming_of(band));
  result.add("groups", band.at("groups"));
  result.add("band", band);
  return result;
}

/// The subjects that were left out appear by their ids.
inline Value effect_value(const Effect& effect, const std::optional<Factor>& subject,
                          const Naming& naming) {
  Value result = as_result("effect", exported(effect), naming);
  Texts ids;
  for (const Index number : effect.left_out) {
    ids.push_back(subject ? level_name(*subject, number) : std::to_string(number + 1));
  }
  result.replace("left_out", texts_value(std::move(ids)));
  result.add_internal("left_out_numbers", exported(effect.left_out));
  result.add("df", array_value(Type::numbers, {effect.numerator_df, effect.denominator_df}));
  result.add("usable", usable_points(effect.status));
  return result;
}

inline Effect effect_from(Value result) {
  result.replace("left_out", of_kind("effect", result).at("left_out_numbers"));
  Effect effect = imported<Effect>(result);
  // One that was stored before there were tight tests shares no more than its alpha.
  if (result.find("shared_alpha") == nullptr) effect.shared_alpha = effect.alpha();
  effect.validate();
  return effect;
}

inline Value family_value(const Family& family, const Naming& naming, const Heartbeat& heartbeat) {
  Texts labels;
  Value bands{Type::list};
  for (const FamilyMember& member : family.members) {
    labels.push_back(member.label);
    bands.add(member.label, band_value(member.band, naming));
  }
  Value fields{Type::record};
  fields.add("title", text_value(family.title));
  fields.add("compares", exported(family.compares));
  fields.add("labels", texts_value(std::move(labels)));
  fields.add("bands", std::move(bands));
  fields.add("pvalues", exported(pvalues(family, heartbeat)));
  return as_result("family", std::move(fields), naming);
}

inline Family family_from(const Value& result) {
  Family family{text_of(of_kind("family", result).at("title")), flag_of(result.at("compares")), {}};
  const Texts& labels = texts_of(result.at("labels"));
  const std::vector<Value>& bands = result.at("bands").items;
  if (bands.empty() || bands.size() != labels.size()) {
    fail(ErrorCode::invalid_data, "a family needs a label for each of its bands");
  }
  for (std::size_t i = 0; i < bands.size(); ++i) {
    family.members.push_back({{}, labels[i], band_from(bands[i])});
  }
  return family;
}

inline Value exact_test_value(const ExactTest& test, const Naming& naming) {
  Value result = as_result("exact_test", exported(test), naming);
  result.add("usable", usable_points(test.status));
  return result;
}

inline ExactTest exact_test_from(const Value& result) {
  ExactTest test = imported<ExactTest>(of_kind("exact_test", result));
  test.validate();
  return test;
}

inline Value pairwise_tests_value(const PairwiseTests& family, const Naming& naming) {
  Texts labels;
  Value tests{Type::list};
  for (const PairwiseTest& member : family.members) {
    labels.push_back(member.label);
    tests.add(member.label, exact_test_value(member.test, naming));
  }
  Value fields{Type::record};
  fields.add("title", text_value(family.title));
  fields.add("labels", texts_value(std::move(labels)));
  fields.add("tests", std::move(tests));
  fields.add("pvalues", exported(pvalues(family)));
  return as_result("pairwise_tests", std::move(fields), naming);
}

inline PairwiseTests pairwise_tests_from(const Value& result) {
  PairwiseTests family{text_of(of_kind("pairwise_tests", result).at("title")), {}};
  const Texts& labels = texts_of(result.at("labels"));
  const std::vector<Value>& tests = result.at("tests").items;
  if (tests.empty() || tests.size() != labels.size()) {
    fail(ErrorCode::invalid_data, "a family needs a label for each of its tests");
  }
  for (std::size_t i = 0; i < tests.size(); ++i) {
    family.members.push_back({{}, labels[i], exact_test_from(tests[i])});
  }
  return family;
}

inline Value power_value(const Power& power, const Naming& naming, const Spelling& spelling) {
  Value result = as_result("power", exported(power, spelling), naming);
  result.add("n", exported(power.sizes[0]));
  return result;
}

inline Power power_from(const Value& result) {
  Power power = imported<Power>(result);
  power.validate();
  return power;
}

inline Value sample_size_value(const SampleSize& size, const Naming& naming,
                               const Spelling& spelling) {
  Value result = power_value(size, naming, spelling);
  result.kind = "sample_size";
  result.add("target", exported(size.target));
  Value& curve = result.add("curve", Value{Type::list});
  for (const Power& power : size.curve) curve.add("", power_value(power, naming, spelling));
  return result;
}

inline SampleSize sample_size_from(const Value& result) {
  SampleSize size{power_from(result), number_of(result.at("target")), {}};
  for (const Value& power : result.at("curve").items) size.curve.push_back(power_from(power));
  if (size.curve.empty()) fail(ErrorCode::invalid_data, "a sample size needs its curve of powers");
  return size;
}

/// Adds the derived fields to a bare band, and the later fields to a result that an earlier
/// release has stored.
inline void add_missing_fields(Value& result) {
  Value whole;
  if (result.kind == "band") whole = band_value(band_from(result), naming_of(result));
  if (result.kind == "effect") whole = exported(effect_from(result));
  if (result.kind == "power" || result.kind == "sample_size") whole = exported(power_from(result));
  for (Value& field : whole.items) {
    if (result.find(field.name) == nullptr) result.items.push_back(std::move(field));
  }
}

}  // namespace fairband::detail::gateway
