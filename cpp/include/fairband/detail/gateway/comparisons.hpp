// From the arguments of `pairwise`, which name levels, to the core's Comparisons.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "fairband/detail/gateway/call.hpp"
#include "fairband/detail/gateway/factors.hpp"
#include "fairband/study.hpp"

namespace fairband::detail::gateway {

/// `what` begins the refusal of a label that is no level.
inline Index level_position(const std::string& label, const Factor& factor, const Note& what) {
  const auto found = std::find(factor.levels.begin(), factor.levels.end(), label);
  if (found != factor.levels.end()) return found - factor.levels.begin();
  fail(ErrorCode::invalid_option, what, " must be a level of ", printable(factor.name), ", ",
       quoted_list(factor.levels), "; got '", shortened(label), "'");
}

/// Those of a vector, or of a list of single labels. Anything else has none.
inline Texts labels_in(const Value& given) {
  Texts labels;
  if (holds_labels(given)) {
    for (Index i = 0; i < given.size(); ++i) labels.push_back(label_at(given, i));
  }
  for (const Value& item : given.items) {
    if (!holds_labels(item) || item.size() != 1) return {};
    labels.push_back(label_at(item, 0));
  }
  return labels;
}

inline LevelPair level_pair(const Value& pair, const Factor& factor) {
  const Texts labels = labels_in(pair);
  if (labels.size() != 2) {
    fail(ErrorCode::invalid_option, mark::option("pairs"),
         " must be 'all', 'consecutive', or pairs of levels with one pair in each row; got ",
         description(pair), " in place of a pair");
  }
  const Note what = phrase({"each name in ", mark::option("pairs")});
  return {level_position(labels[0], factor, what), level_position(labels[1], factor, what)};
}

/// `given` is one pair, or a list of them. A package makes such a list of the rows of a matrix.
inline std::vector<LevelPair> level_pairs(const Value& given, const Factor& factor) {
  if (given.type != Type::list) return {level_pair(given, factor)};
  std::vector<LevelPair> pairs;
  pairs.reserve(given.items.size());
  for (const Value& pair : given.items) pairs.push_back(level_pair(pair, factor));
  return pairs;
}

inline Comparisons comparisons_of(Call& call, const Study& study) {
  Comparisons wanted{text_of(call.required("factor")), call.optional_as<std::string>("by")};
  const Factor& last_factor =
      factor_named(study.design().variables, study.compared_factors(wanted.effect).back());
  if (const Value* const against = call.optional("against")) {
    if (!holds_labels(*against) || against->size() != 1) refuse(*against, "one level");
    wanted.against =
        level_position(label_at(*against, 0), last_factor, phrase({mark::option("against")}));
  }
  const Value* const pairs = call.optional("pairs");
  if (pairs == nullptr) return wanted;
  const std::string keyword = pairs->type == Type::text ? pairs->texts[0] : "";
  wanted.consecutive = keyword == "consecutive";
  if (!wanted.consecutive && keyword != "all") wanted.pairs = level_pairs(*pairs, last_factor);
  return wanted;
}

}  // namespace fairband::detail::gateway
