// Which differences between the levels of an experiment's factors are wanted.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "fairband/types.hpp"

namespace fairband {

/// The positions of two levels. The second is subtracted from the first.
using LevelPair = std::pair<Index, Index>;

/// By default all pairs are compared. At most one of `against`, `consecutive` and `pairs` may
/// choose fewer.
struct Comparisons {
  /// A factor, or an interaction such as "sex:limb" for differences of differences. With a
  /// covariate, as in "group:age", its slopes are compared.
  std::string effect;
  std::optional<std::string> by{};  ///< Another factor, within each of whose levels to compare.

  /// A level of the last factor that `effect` names, to subtract from each of its others.
  std::optional<Index> against{};
  bool consecutive = false;  ///< Each level minus the one before it, in every factor.
  std::optional<std::vector<LevelPair>> pairs{};  ///< Of the last factor that `effect` names.
};

}  // namespace fairband
