// Slopes, correlations, and angles on one turn.
#include <optional>
#include <string>
#include <vector>

#include "bindings.hpp"
#include "fairband/angles.hpp"
#include "fairband/relation_bands.hpp"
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

BandPool::Owner band_of_relation(const Plan& plan, const std::string& name, const py::array& y,
                                 const py::array& x, const py::tuple& covariates) {
  const auto relation = from_name<Relation>(name, "relation");
  const Curves response = curves_of(y);
  const Curves regressor = curves_of(x);
  std::vector<Curves> others;
  for (const py::handle covariate : covariates) {
    if (!py::isinstance<py::array>(covariate)) throw py::type_error("expected a tuple of arrays");
    others.push_back(curves_of(py::reinterpret_borrow<py::array>(covariate)));
  }
  return BandPool::holding(without_gil(
      [&] { return detail::relation_band(relation, response, regressor, others, plan); }));
}

}  // namespace

void bind_relations(py::module_& core) {
  core.def("unwrap", &unwrapped);
  core.def("relation_band", &band_of_relation);
}

}  // namespace fairband::bindings
