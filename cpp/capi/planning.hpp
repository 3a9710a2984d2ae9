// The calls for power and sample size, and the way from a fairband_scenario to the core's.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "fairband/planning.hpp"
#include "fairband/text/power_text.hpp"
#include "handles.hpp"

namespace fairband::capi {

inline void append(const Notes& more, Notes& notes) {
  notes.insert(notes.end(), more.begin(), more.end());
}

inline std::optional<GridSpan> span_of(const double* ends, const char* name) {
  if (ends == nullptr) return std::nullopt;
  check_address(ends, alignof(double), name);
  return GridSpan{ends[0], ends[1]};
}

inline std::vector<Factor> planned_factors(const fairband_levels* factors, size_t length,
                                           const char* name) {
  items(factors, length, max_factors, name);
  std::vector<Factor> all;
  all.reserve(length);
  for (size_t i = 0; i < length; ++i) all.push_back(factor_of(factors[i], max_levels));
  return all;
}

/// A scenario as the core takes it, with the warnings about its pilots.
class PlannedStudy {
 public:
  PlannedStudy(const fairband_scenario* pointer, const Plan& plan)
      : given_(current_form(pointer, "scenario")), plan_(plan) {
    read_design();
    read_simulation();
    check_source_of_variation();
    read_pilots();
    read_covariances();
    if (has_smoothness()) {
      scenario_.variations.push_back(variation_of_smoothness(given_.fwhm, plan_.grid()));
    }
  }

  const Scenario& scenario() const { return scenario_; }
  std::optional<Index> samples() const { return optional_count(given_.n_samples); }

  /// For a Power or a SampleSize of this scenario.
  template <class Found>
  void deliver(Found found, Result& out) const {
    Notes notes = pilot_warnings_;
    append(warnings(found), notes);
    out.hold(std::move(found), std::move(notes));
  }

 private:
  void read_design() {
    scenario_.design = choice<PlannedDesign>(given_.design, "design").value_or(scenario_.design);
    scenario_.effect = copy_of(curves_of(given_.effect, "scenario.effect"));
    scenario_.stretch = span_of(given_.stretch, "scenario.stretch");
    scenario_.detect_in = span_of(given_.detect_in, "scenario.detect_in");
    scenario_.assumptions = assumptions_of(given_.assumptions);
    scenario_.between = planned_factors(given_.between, given_.between_length, "scenario.between");
    scenario_.within = planned_factors(given_.within, given_.within_length, "scenario.within");
    scenario_.term = optional_text(given_.term);
    if (given_.correlation != nullptr) {
      scenario_.correlation = required(given_.correlation, "scenario.correlation");
    }
  }

  void read_simulation() {
    scenario_.settings = optional_text(given_.settings);
    scenario_.seed = given_.seed;
    scenario_.workers = checked_workers();
    if (given_.progress == nullptr) return;
    scenario_.progress = [tell = given_.progress, context = given_.context](Index n, double done) {
      if (tell(context, n, done) == 0) return;
      misuse(FAIRBAND_INTERRUPTED, "scenario.progress", " stopped the simulation");
    };
  }

  /// The simulation would refuse them too, but under the name options.workers.
  Index checked_workers() const {
    const Index workers = optional_count(given_.workers).value_or(1);
    try {
      detail::check_worker_count(workers);
    } catch (const Error& failure) {
      throw Misuse(status_of(failure.code()), failure.note().text(ScenarioSpelling()));
    }
    return workers;
  }

  std::optional<ResidualKind> residuals() const {
    return choice<ResidualKind>(given_.residuals, "residuals");
  }

  bool has_smoothness() const { return given_.fwhm != 0; }

  void check_source_of_variation() const {
    const bool has_pilots = given_.pilots_length > 0;
    const bool has_covariances = given_.covariances_length > 0;
    if (int{has_pilots} + int{has_covariances} + int{has_smoothness()} != 1) {
      detail::fail(ErrorCode::invalid_option,
                   "say how curves vary with one of scenario.pilots, scenario.covariances and "
                   "scenario.fwhm");
    }
    if (!has_pilots && residuals() == ResidualKind::resampled) {
      detail::fail(ErrorCode::invalid_option, has_covariances ? "a covariance" : "a smoothness",
                   " gives Gaussian curves only; to resample, give scenario.pilots");
    }
  }

  void read_pilots() {
    items(given_.pilots, given_.pilots_length, max_cells, "scenario.pilots");
    for (size_t i = 0; i < given_.pilots_length; ++i) {
      const Matrix curves = copy_of(curves_of(given_.pilots + i, "scenario.pilots"));
      Pilot pilot = checked_pilot(curves, scenario_, plan_, residuals());
      append(warnings(pilot), pilot_warnings_);
      scenario_.variations.push_back(std::move(pilot.variation));
    }
  }

  void read_covariances() {
    items(given_.covariances, given_.covariances_length, max_cells, "scenario.covariances");
    for (size_t i = 0; i < given_.covariances_length; ++i) {
      const Curves covariance = curves_of(given_.covariances + i, "scenario.covariances");
      check_length(given_.covariances[i].columns, plan_.points(), "each row of a covariance");
      scenario_.variations.push_back(variation_of_covariance(covariance));
    }
  }

  fairband_scenario given_;
  const Plan& plan_;
  Scenario scenario_;
  Notes pilot_warnings_;
};

inline fairband_status make_power(const fairband_workspace* workspace,
                                  const fairband_scenario* scenario, const int64_t* n,
                                  size_t length, fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const PlannedStudy study(scenario, plan);
    items(n, length, max_cells, "n");
    std::vector<Index> sizes(length);
    std::transform(n, n + length, sizes.begin(), index_of);
    study.deliver(simulate_power(study.scenario(), plan, sizes, study.samples()), out);
  });
}

inline fairband_status make_sample_size(const fairband_workspace* workspace,
                                        const fairband_scenario* scenario, double power,
                                        double ratio, fairband_result* result,
                                        fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const PlannedStudy study(scenario, plan);
    study.deliver(find_sample_size(study.scenario(), plan, power, ratio, study.samples()), out);
  });
}

}  // namespace fairband::capi
