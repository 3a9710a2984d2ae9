// Angles on one turn.
#include <optional>

#include "bindings.hpp"
#include "fairband/angles.hpp"
#include "records.hpp"

namespace fairband::bindings {
namespace {

py::tuple unwrapped(const py::array& x, double period, py::handle target) {
  const Curves curves = curves_of(x);
  std::optional<Curves> reference;
  if (py::isinstance<py::array>(target))
    reference = curves_of(py::reinterpret_borrow<py::array>(target));
  const Unwrapped result = without_gil(
      [&] { return reference ? unwrap(curves, *reference, period) : unwrap(curves, period); });
  return py::make_tuple(to_array(result.curves), spelled(warnings(result)));
}

}  // namespace

void bind_relations(py::module_& core) { core.def("unwrap", &unwrapped); }

}  // namespace fairband::bindings
