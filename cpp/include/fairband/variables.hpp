// What describes the curves of an experiment. Names are only for results and messages.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "fairband/types.hpp"

namespace fairband {

struct Factor {
  std::string name;
  std::vector<std::string> levels;
  std::vector<Index> codes;  ///< The level of each curve, from 0.
};

/// It belongs to the trials if it varies within any subject, and otherwise to the subjects.
struct Covariate {
  std::string name;
  Vector values;  ///< One for each curve.
};

struct Variables {
  std::vector<Factor> between, within;
  std::vector<Covariate> covariates;
  std::optional<Factor> subject;  ///< Without it, each curve is a subject.
};

/// An effect: a bit for each of its variables, counted through `between`, `within` and
/// `covariates`. The intercept is 0.
using Term = std::uint64_t;

struct Assumptions {
  bool equal_variances = false;  ///< All between cells have one covariance.
  bool sphericity = false;       ///< Effects of within factors get the classical, pooled F.
};

inline constexpr Index max_factors = 8;
inline constexpr Index max_covariates = 32;
inline constexpr Index max_levels = 99;
inline constexpr Index max_cells = 500;      ///< between, and again within
inline constexpr Index max_contrasts = 200;  ///< that one covariance matrix may span

}  // namespace fairband
