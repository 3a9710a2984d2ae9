// The words for the band of a slope or a correlation, in summaries and paragraphs.
#pragma once

#include <string>

#include "fairband/detail/text/phrases.hpp"

namespace fairband::detail {

inline const char* kind_of_correlation(const Band& band) {
  return band.covariates > 0 ? "partial correlation" : "correlation";
}

/// What any band is for, as in "the mean" or "the slope of force on speed".
inline std::string estimand_words(const Band& band, const Naming& naming) {
  if (!band.is_relation()) return subject_of(band, naming);
  const bool is_named = naming.groups.size() == 2;
  const std::string y = is_named ? naming.groups[0] : "y";
  const std::string x = is_named ? naming.groups[1] : "x";
  if (band.relation == Relation::slope) return words({"the slope of ", y, " on ", x});
  return words({"the ", kind_of_correlation(band), " of ", y, " with ", x});
}

/// How the estimate of a slope or a correlation was made.
inline std::string relation_sentence(const Band& band) {
  const std::string adjustment =
      band.covariates > 0 ? ", adjusted for " + counted(band.covariates, "covariate") : "";
  if (band.relation == Relation::slope) {
    return words({"The slope was fitted by least squares at each point", adjustment, "."});
  }
  return words({"The estimate was Pearson's ", kind_of_correlation(band), " at each point",
                adjustment, ", and its limits were set on Fisher's z scale."});
}

}  // namespace fairband::detail
