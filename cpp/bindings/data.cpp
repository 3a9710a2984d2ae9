// What is computed from data without making a band.
#include <cstdint>
#include <optional>
#include <string>

#include "convert.hpp"
#include "fairband/covariance.hpp"
#include "fairband/interval_wise.hpp"
#include "fairband/reshape.hpp"

namespace fairband::bindings {
namespace {

std::optional<Curves> optional_curves(const std::optional<py::array>& array) {
  return array ? std::optional(curves_of(*array)) : std::nullopt;
}

// Data are read into new moments without the GIL, and merged with it, so threads can share a state.
void bind_moments(py::module_& core) {
  Scope(core).def("moments_of", [](const py::array& x, const std::optional<py::array>& y,
                                   Index points, const std::string& name) {
    const Curves first = curves_of(x);
    const std::optional<Curves> second = optional_curves(y);
    return without_gil([&] {
      detail::check_points(first, points, name.c_str());
      Moments moments;
      second ? moments.assign_differences(first, *second) : moments.assign(first, name.c_str());
      return moments;
    });
  });
  Scope(py::class_<Moments>(core, "Moments", py::module_local()).def(py::init<Index>()))
      .def("merge", [](Moments& self, const Moments& other) { self.merge(Moments(other)); })
      .def("restore", [](Moments& self, const Columns& state, Index curves,
                         Index empty) { self.restore(matrix_of(state), curves, empty); })
      .def("state",
           [](const Moments& self) {
             return py::make_tuple(to_array(self.state()), self.curves(), self.empty());
           })
      .property("curves", [](const Moments& self) { return self.curves(); });
}

py::tuple run_interval_wise(const py::array& x, const std::optional<py::array>& y,
                            const Doubles& null, Index n_resamples, std::uint64_t seed, bool wrap) {
  const Curves first = curves_of(x);
  const std::optional<Curves> second = optional_curves(y);
  const IntervalWiseOptions options{n_resamples, seed, wrap, signal_check()};
  const IntervalWiseResult result = without_gil([&] {
    return second ? interval_wise_test(first, *second, vector_of(null), options)
                  : interval_wise_test(first, vector_of(null), options);
  });
  return py::make_tuple(to_array(result.pvalues), to_array(result.unadjusted), result.draws);
}

}  // namespace

void bind_data(py::module_& core) {
  bind_moments(core);
  Scope(core).def("interval_wise_test", &run_interval_wise);
  Scope(core).def("even_grid", [](Index points, double from, double to) {
    return to_array(even_grid(points, from, to));
  });
  Scope(core).def("check_grid", [](const Doubles& grid) { detail::check_grid(vector_of(grid)); });
  Scope(core).def("fragment_covariance", [](const py::array& x, std::optional<Index> max_lag) {
    const Curves curves = curves_of(x);
    const auto result = without_gil([&] { return fragment_covariance(curves, max_lag); });
    return py::make_tuple(to_array(result.mean), to_array(result.covariance),
                          to_array(result.counts));
  });
  Scope(core).def("from_long", [](const Dense<Index>& subjects, const Doubles& times,
                                  const Doubles& values, const Doubles& grid) {
    return to_array(without_gil([&] {
      return from_long(vector_of(subjects), vector_of(times), vector_of(values), vector_of(grid));
    }));
  });
  Scope(core).def("time_normalize", [](const Doubles& curve, Index points) {
    return to_array(time_normalize(vector_of(curve), points));
  });
  Scope(core).def("average_by", [](const py::array& x, const Dense<Index>& labels) {
    const Curves curves = curves_of(x);
    return to_array(without_gil([&] { return average_by(curves, vector_of(labels)); }));
  });
}

}  // namespace fairband::bindings
