// The caller's function that hears how far the draws of an exact test are.
#pragma once

#include "arguments.hpp"

namespace fairband::capi {

/// Empty if the options have none. `pointer` may be NULL.
inline Progress progress_of(const fairband_options* pointer) {
  if (pointer == nullptr) return {};
  const fairband_options given = current_form(pointer, "options");
  if (given.progress == nullptr) return {};
  return [tell = given.progress, context = given.context](double done) {
    if (tell(context, done) == 0) return;
    misuse(FAIRBAND_INTERRUPTED, "options.progress", " stopped the test");
  };
}

}  // namespace fairband::capi
