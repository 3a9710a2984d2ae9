// The call that puts angles on one turn.
#pragma once

#include "fairband/angles.hpp"
#include "result.hpp"

namespace fairband::capi {

inline fairband_status make_unwrapped(const fairband_matrix* x, double period,
                                      const fairband_matrix* near_curves, fairband_result* result,
                                      fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Curves angles = curves_of(x, "x");
    if (angles.rows() == 0 || angles.cols() == 0) {
      detail::fail(ErrorCode::too_little_data, "x must hold one or more curves, but is ",
                   angles.rows(), " by ", angles.cols());
    }
    const Unwrapped made = near_curves == nullptr
                               ? unwrap(angles, period)
                               : unwrap(angles, curves_of(near_curves, "near_curves"), period);
    out.hold(PreparedCurves{copy_of(made.curves)}, warnings(made));
  });
}

}  // namespace fairband::capi
