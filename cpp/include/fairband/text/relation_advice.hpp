// Warnings about the band of a slope or a correlation.
#pragma once

#include "fairband/band.hpp"
#include "fairband/detail/text/words.hpp"

namespace fairband::detail {

/// Why a point has no estimate. The words go before its place.
inline Note what_a_relation_lacks(const Band& band) {
  return phrase({"no variation in ", band.is_correlation() ? "x or in y" : "x",
                 band.covariates > 0 ? " beyond the covariates" : "", ", or fewer than ",
                 mark::option("min_count"), " curves or too few to fit the model,"});
}

inline Note incomplete_subjects(const Band& band) {
  return note("dropped_curves",
              {"dropped ", counted(band.dropped, "curve"),
               band.covariates > 0 ? " for which y, x or a covariate" : " for which y or x",
               " is missing at every point"});
}

inline Note long_tails(const Band& band) {
  const bool correlates = band.relation == Relation::correlation;
  return note(
      "long_tails",
      {"the data have long tails, or the spread of y changes with x, so the band may miss ",
       correlates ? "the correlation, above all a large one," : "the slope",
       (" more often than its level says; transform x and y, as by logarithms, or to test for any "
        "relation replace them by their ranks at each point; "),
       mark::flag("skew", false), " keeps this band without the warning"});
}

}  // namespace fairband::detail
