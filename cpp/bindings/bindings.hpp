// The parts of the module. Each is defined in the source file of its name.
#pragma once

#include <pybind11/pybind11.h>

#include "fairband/options.hpp"

namespace fairband::bindings {

namespace py = pybind11;

FAIRBAND_COLD void bind_band(py::module_& core);
FAIRBAND_COLD void bind_data(py::module_& core);
FAIRBAND_COLD void bind_decimals(py::module_& core);
FAIRBAND_COLD void bind_designs(py::module_& core);
FAIRBAND_COLD void bind_exact(py::module_& core);
FAIRBAND_COLD void bind_laws(py::module_& core);
FAIRBAND_COLD void bind_options(py::module_& core);
FAIRBAND_COLD void bind_planning(py::module_& core);
FAIRBAND_COLD void bind_relations(py::module_& core);
FAIRBAND_COLD void bind_study(py::module_& core);
FAIRBAND_COLD void bind_text(py::module_& core);

/// From the options that were given, by their names in the core.
Options options_from(const py::dict& given);

}  // namespace fairband::bindings
