// Workspaces, accumulators and experiments: what lies behind those handles, and their lives.
#pragma once

#include <utility>
#include <vector>

#include "fairband/accumulator.hpp"
#include "progress.hpp"
#include "result.hpp"
#include "variables.hpp"

struct fairband_workspace {
  fairband_workspace(fairband::Plan checked, fairband::Progress callers)
      : plan(std::move(checked)), progress(std::move(callers)) {}

  fairband::Plan plan;
  fairband::Progress progress;
  /// The band of the latest call that answered in the caller's arrays.
  fairband_result latest{fairband::capi::Calls::into_arrays};
};

struct fairband_accumulator {
  fairband::Accumulator sample;
};

struct fairband_experiment {
  fairband::Experiment fits;
};

namespace fairband::capi {

inline const Plan& plan_of(const fairband_workspace* workspace) {
  return required(workspace, "workspace").plan;
}

inline fairband_status workspace_create(const double* grid, size_t points,
                                        const fairband_options* options,
                                        fairband_workspace** workspace, fairband_error* error) {
  return guarded(error, [&] {
    required(workspace, "workspace") = nullptr;
    const Index count = checked_points(points);
    Plan plan(grid == nullptr ? even_grid(count) : Vector(input(grid, points, count, "grid")),
              options_of(options, count));
    *workspace = new fairband_workspace(std::move(plan), progress_of(options));
  });
}

inline void workspace_destroy(fairband_workspace* workspace) { delete workspace; }

inline fairband_status accumulator_create(size_t points, fairband_accumulator** accumulator,
                                          fairband_error* error) {
  return guarded(error, [&] {
    required(accumulator, "accumulator") = nullptr;
    *accumulator = new fairband_accumulator{Accumulator(checked_points(points))};
  });
}

inline void accumulator_destroy(fairband_accumulator* accumulator) { delete accumulator; }

inline fairband_status accumulator_update(fairband_accumulator* accumulator,
                                          const fairband_matrix* x, fairband_error* error) {
  return guarded(error,
                 [&] { required(accumulator, "accumulator").sample.update(curves_of(x, "x")); });
}

inline fairband_status accumulator_merge(fairband_accumulator* accumulator,
                                         const fairband_accumulator* other, fairband_error* error) {
  return guarded(error, [&] {
    required(accumulator, "accumulator").sample.merge(required(other, "other").sample);
  });
}

inline fairband_status experiment_create(const fairband_matrix* components, size_t count,
                                         const fairband_variables* variables,
                                         fairband_experiment** experiment, fairband_error* error) {
  return guarded(error, [&] {
    required(experiment, "experiment") = nullptr;
    const std::vector<Curves> views = components_of(components, count);
    *experiment =
        new fairband_experiment{Experiment(views, variables_of(variables, components[0].rows))};
  });
}

inline void experiment_destroy(fairband_experiment* experiment) { delete experiment; }

}  // namespace fairband::capi
