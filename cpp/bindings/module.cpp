// The extension module, built once for each CPU path.
#include <exception>
#include <utility>

#include "bindings.hpp"
#include "fairband/detail/numerics/simd.hpp"
#include "fairband/version.hpp"
#include "spelling.hpp"

// PYBIND11_MODULE would not expand FAIRBAND_MODULE, which is a macro too.
#define FAIRBAND_DEFINE_MODULE(name, variable) \
  PYBIND11_MODULE(name, variable, pybind11::multiple_interpreters::not_supported())

FAIRBAND_DEFINE_MODULE(FAIRBAND_MODULE, core) {
  namespace bindings = fairband::bindings;
  pybind11::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const fairband::Error& error) {
      pybind11::set_error(PyExc_ValueError, bindings::spelled(error.note()));
    }
  });
  core.attr("version") = FAIRBAND_VERSION;
  core.attr("cpu_path") = fairband::detail::instruction_set;
  core.attr("compiler") = FAIRBAND_COMPILER;
  core.attr("eigen_version") = FAIRBAND_EIGEN_VERSION;
  bindings::bind_laws(core);
  bindings::bind_band(core);
  bindings::bind_data(core);
  bindings::bind_decimals(core);
  bindings::bind_designs(core);
  bindings::bind_options(core);
  bindings::bind_planning(core);
  bindings::bind_relations(core);
  bindings::bind_study(core);
  bindings::bind_exact(core);
  bindings::bind_text(core);
}
