// What is computed from data without making a band.
#include <cstdint>
#include <optional>
#include <string>

#include "bindings.hpp"
#include "fairband/covariance.hpp"
#include "fairband/detail/visits/default_grid.hpp"
#include "fairband/interval_wise.hpp"
#include "fairband/reshape.hpp"
#include "fairband/sample_bands.hpp"
#include "fairband/schedule.hpp"
#include "fairband/text/visits_advice.hpp"
#include "records.hpp"

namespace fairband::bindings {
namespace {

std::optional<Curves> optional_curves(py::handle array) {
  if (array.is_none()) return std::nullopt;
  if (!py::isinstance<py::array>(array)) throw py::type_error("expected an array or None");
  return curves_of(py::reinterpret_borrow<py::array>(array));
}

/// The moments of x or, with `y`, of x - y. They are new and made without Python's lock. Merging
/// them holds the lock, so threads can share an accumulator.
Moments moments_of(const py::array& x, py::handle y, Index points, const std::string& name) {
  const Curves first = curves_of(x);
  const std::optional<Curves> second = optional_curves(y);
  return without_gil([&] {
    detail::check_points(first, points, name.c_str());
    Moments moments;
    if (second) {
      moments.assign_differences(first, *second);
    } else {
      moments.assign(first, name.c_str());
    }
    return moments;
  });
}

/// The copy lets a sample be merged with itself.
void merge_moments(Moments& self, const Moments& other) { self.merge(Moments(other)); }

void restore_moments(Moments& self, const Doubles& state, Index curves, Index empty) {
  self.restore(matrix_from(state), curves, empty);
}

py::tuple state_of(const Moments& self) {
  return py::make_tuple(to_array(self.state()), self.curves(), self.empty());
}

py::tuple run_interval_wise(const py::array& x, py::handle y, const Doubles& null,
                            Index n_resamples, std::uint64_t seed, bool wrap) {
  const Curves first = curves_of(x);
  const std::optional<Curves> second = optional_curves(y);
  const Vector curve = vector_from(null);
  const IntervalWiseOptions options{n_resamples, seed, wrap, signal_check()};
  const IntervalWiseResult result = without_gil([&] {
    if (second) return interval_wise_test(first, *second, curve, options);
    return interval_wise_test(first, curve, options);
  });
  return py::make_tuple(exported(result.pvalues), exported(result.unadjusted), result.draws);
}

py::array roughness_of(const py::array& x, const Doubles& grid, const std::string& kind) {
  const Curves curves = curves_of(x);
  const Vector points = vector_from(grid);
  const auto estimator = from_name<Roughness>(kind, "kind");
  return to_array(without_gil([&] { return estimate_roughness(curves, points, estimator); }));
}

py::tuple covariance_of(const py::array& x, py::handle max_lag) {
  const Curves curves = curves_of(x);
  const auto lag = imported<std::optional<Index>>(max_lag, "max_lag");
  const FragmentCovariance result = without_gil([&] { return fragment_covariance(curves, lag); });
  return py::make_tuple(to_array(result.mean), to_array(result.covariance),
                        to_array(result.counts));
}

py::array curves_from_long(const Counts& subjects, const Doubles& times, const Doubles& values,
                           const Doubles& grid) {
  const VectorOf<Index> whose = vector_from(subjects);
  const Vector when = vector_from(times);
  const Vector what = vector_from(values);
  const Vector points = vector_from(grid);
  return to_array(without_gil([&] { return from_long(whose, when, what, points); }));
}

/// The grid, the curves, and the warnings for curves on any other grid. If the visits keep no
/// schedule, that is an error if one `is_required`, and otherwise gives None.
py::object schedule_of(const Counts& subjects, const Doubles& times, const Doubles& values,
                       bool is_required) {
  const VectorOf<Index> whose = vector_from(subjects);
  const Vector when = vector_from(times);
  const Vector what = vector_from(values);
  const std::optional<Schedule> schedule = without_gil([&]() -> std::optional<Schedule> {
    if (is_required) return on_schedule(whose, when, what);
    return find_schedule(whose, when, what);
  });
  if (!schedule) return py::none();
  return py::make_tuple(to_array(schedule->grid), to_array(schedule->curves),
                        spelled(warnings_off_schedule(*schedule)));
}

py::array averages_of(const py::array& x, const Counts& labels) {
  const Curves curves = curves_of(x);
  const VectorOf<Index> groups = vector_from(labels);
  return to_array(without_gil([&] { return average_by(curves, groups); }));
}

}  // namespace

void bind_data(py::module_& core) {
  py::class_<Moments>(core, "Moments", py::module_local())
      .def(py::init<Index>())
      .def("merge", &merge_moments)
      .def("restore", &restore_moments)
      .def("state", &state_of)
      .def_property_readonly("curves", &Moments::curves);
  core.def("moments_of", &moments_of);
  core.def("interval_wise_test", &run_interval_wise);
  core.def("estimate_roughness", &roughness_of);
  core.def("fragment_covariance", &covariance_of);
  core.def("from_long", &curves_from_long);
  core.def("default_grid", [](const Doubles& times, Index subjects) {
    return to_array(detail::default_grid(vector_from(times), subjects));
  });
  core.def("find_schedule", &schedule_of);
  core.def("average_by", &averages_of);
  core.def("check_grid", [](const Doubles& grid) { detail::check_grid(vector_from(grid)); });
  core.def("even_grid", [](Index points, double from, double to) {
    return to_array(even_grid(points, from, to));
  });
  core.def("time_normalize", [](const Doubles& curve, Index points) {
    return to_array(time_normalize(vector_from(curve), points));
  });
}

}  // namespace fairband::bindings
