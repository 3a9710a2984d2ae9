// Warnings about the band of a slope or a correlation.
#pragma once

#include "fairband/band.hpp"

namespace fairband::detail {

inline Note long_tails(const Band& /*band*/) {
  return note("long_tails",
              {"the data have long tails, so the band may miss more often than its level says"});
}

}  // namespace fairband::detail
