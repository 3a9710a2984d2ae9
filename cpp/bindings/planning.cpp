// Null models, power and sample size.
#include "fairband/planning.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "bindings.hpp"
#include "fairband/text/power_text.hpp"
#include "records.hpp"

namespace fairband::bindings {
namespace {

using OptionalKind = std::optional<ResidualKind>;

/// The result as a dict, with its warnings.
template <class Result>
py::object with_warnings(const Result& result) {
  return py::make_tuple(exported(result), spelled(warnings(result)));
}

py::object of_pilot(const py::array& pilot, const Doubles& grid, py::handle status,
                    py::handle kind) {
  const Curves curves = curves_of(pilot);
  const Vector points = vector_from(grid);
  const auto statuses = imported<PointStatuses>(status, "status");
  const auto asked = imported<OptionalKind>(kind, "residuals");
  return with_warnings(
      without_gil([&] { return variation_of_pilot(curves, points, statuses, asked); }));
}

py::object of_covariance(const py::array& covariance) {
  const Curves entries = curves_of(covariance);
  return exported(without_gil([&] { return variation_of_covariance(entries); }));
}

py::object of_smoothness(double fwhm, const Doubles& grid) {
  const Vector points = vector_from(grid);
  return exported(without_gil([&] { return variation_of_smoothness(fwhm, points); }));
}

/// One kind of residuals for all the samples, with its warnings.
py::object kind_for(py::handle samples, py::handle status, py::handle kind) {
  const auto statuses = imported<PointStatuses>(status, "status");
  const auto asked = imported<OptionalKind>(kind, "residuals");
  Index fewest = std::numeric_limits<Index>::max();
  for (const py::handle sample : samples) {
    fewest = std::min(fewest, fewest_curves(imported<Matrix>(sample, "x"), statuses));
  }
  const ResidualKind chosen = asked.value_or(default_residuals(fewest));
  return py::make_tuple(exported(chosen), spelled(warnings(chosen, fewest)));
}

py::object rows_for(const Doubles& residuals, Index rank, const Doubles& grid, py::handle status,
                    py::handle kind) {
  const Matrix curves = matrix_from(residuals);
  const Vector points = vector_from(grid);
  const auto statuses = imported<PointStatuses>(status, "status");
  const auto chosen = imported<ResidualKind>(kind, "residuals");
  return to_array(without_gil([&] { return null_rows(curves, rank, points, statuses, chosen); }));
}

/// Calls a Python function from work that has given up the lock. The caller keeps it alive.
template <class... Numbers>
std::uint64_t call_for_count(py::handle function, const char* format, Numbers... numbers) {
  std::uint64_t count = 0;
  with_gil([&] {
    PyObject* const result = PyObject_CallFunction(function.ptr(), format, numbers...);
    if (result == nullptr) return false;
    if (result != Py_None) count = PyLong_AsUnsignedLongLong(result);
    Py_DECREF(result);
    return PyErr_Occurred() == nullptr;
  });
  return count;
}

/// Besides the fields of a Scenario, the dict has the functions "progress" and "scramble_seed".
Scenario scenario_from(const py::dict& fields) {
  auto scenario = from_fields<Scenario>(fields);
  const py::handle progress = fields["progress"];
  const py::handle scramble = fields["scramble_seed"];
  scenario.heartbeat = signal_check();
  scenario.progress = [progress](Index size, double done) {
    call_for_count(progress, "Ld", static_cast<long long>(size), done);
  };
  scenario.scramble_seed = [scramble](std::uint64_t seed) {
    return call_for_count(scramble, "K", static_cast<unsigned long long>(seed));
  };
  return scenario;
}

py::object power_of(const py::dict& fields, const Plan& plan, py::handle sizes,
                    py::handle samples) {
  const Scenario scenario = scenario_from(fields);
  const auto each = imported<std::vector<Index>>(sizes, "n");
  const auto total = imported<std::optional<Index>>(samples, "n_samples");
  return with_warnings(without_gil([&] { return simulate_power(scenario, plan, each, total); }));
}

py::object sample_size_of(const py::dict& fields, const Plan& plan, double target, double ratio,
                          py::handle samples) {
  const Scenario scenario = scenario_from(fields);
  const auto total = imported<std::optional<Index>>(samples, "n_samples");
  return with_warnings(
      without_gil([&] { return find_sample_size(scenario, plan, target, ratio, total); }));
}

py::object rate_with_error(Index count, Index total) {
  const Rate rate = rate_of(count, total);
  return py::make_tuple(rate.value, rate.error);
}

py::object slice_between(const Doubles& grid, double start, double stop) {
  const detail::PointRange range = detail::points_between(vector_from(grid), start, stop);
  return py::slice(range.begin, range.end, 1);
}

}  // namespace

void bind_planning(py::module_& core) {
  core.def("variation_of_pilot", &of_pilot);
  core.def("variation_of_covariance", &of_covariance);
  core.def("variation_of_smoothness", &of_smoothness);
  core.def("residual_kind", &kind_for);
  core.def("null_rows", &rows_for);
  core.def("power", &power_of);
  core.def("sample_size", &sample_size_of);
  core.def("second_group_size", &second_group_size);
  core.def("check_sample_count", &detail::check_sample_count);
  core.def("rate_of", &rate_with_error);
  core.def("points_between", &slice_between);
}

}  // namespace fairband::bindings
