// The warning for visits on a schedule that were put on another grid.
#pragma once

#include "fairband/schedule.hpp"
#include "fairband/text/advice.hpp"

namespace fairband {

/// For a user who gave no grid, and whose visits were joined on one that is not their schedule.
inline Notes warnings_off_schedule(const Schedule& schedule) {
  const Index times = schedule.grid.size();
  if (schedule.is_exact || times > detail::longest_advised_schedule) return {};
  return {
      detail::note("schedule", {detail::kept_schedule(times),
                                ", and lines between those are biased where the mean bends; use ",
                                detail::mark::choice("grid", "schedule")})};
}

}  // namespace fairband
