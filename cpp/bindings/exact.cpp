// Permutation tests, and tests of normality.
#include <optional>
#include <string>

#include "bindings.hpp"
#include "fairband/normality.hpp"
#include "fairband/permutation.hpp"
#include "fairband/study.hpp"
#include "fairband/text/exact_advice.hpp"
#include "records.hpp"

namespace fairband::bindings {
namespace {

/// `make(heartbeat, progress)` gives the test, which comes back with its warnings.
template <class Make>
py::object exact_test_by(py::handle progress, Make&& make) {
  const ExactTest test = without_gil([&] { return make(signal_check(), progress_to(progress)); });
  return py::make_tuple(exported(test), spelled(warnings(test)));
}

/// For the design "mean", `y` is x again.
py::object permute(const Plan& plan, const std::string& design_name, const py::array& x,
                   const py::array& y, const Doubles& null, bool pooled, py::handle progress) {
  const auto design = from_name<Design>(design_name, "design");
  const Curves first = curves_of(x);
  const Curves second = curves_of(y);
  const Vector centre = vector_from(null);
  return exact_test_by(progress, [&](const Heartbeat& heartbeat, const Progress& report) {
    if (design == Design::mean) return permutation_test(first, centre, plan, heartbeat, report);
    if (design == Design::paired) {
      return paired_permutation_test(first, second, centre, plan, heartbeat, report);
    }
    return permutation_test(first, second, centre, plan,
                            pooled ? Variances::pooled : Variances::welch, heartbeat, report);
  });
}

py::object test_normality(const Plan& plan, const py::array& x, py::handle groups,
                          py::handle progress) {
  const Curves curves = curves_of(x);
  const auto factor = imported<std::optional<Factor>>(groups, "groups");
  return exact_test_by(progress, [&](const Heartbeat& heartbeat, const Progress& report) {
    return normality_test(curves, factor, plan, heartbeat, report);
  });
}

py::object test_study_normality(const Plan& plan, const Study& study, py::handle progress) {
  return exact_test_by(progress, [&](const Heartbeat& heartbeat, const Progress& report) {
    return study.normality_test(plan, heartbeat, report);
  });
}

/// Checks the fields of a stored test, and gives them back in the core's own types.
py::object stored_test(py::handle fields) {
  const auto test = from_fields<ExactTest>(fields);
  test.validate();
  return exported(test);
}

py::object mirrored_test(py::handle fields) {
  return exported(mirrored(from_fields<ExactTest>(fields)));
}

py::object pairwise_pvalues(py::handle fields) {
  return exported(pvalues(from_fields<PairwiseTests>(fields)));
}

}  // namespace

void bind_exact(py::module_& core) {
  core.def("permutation_test", &permute);
  core.def("normality_test", &test_normality);
  core.def("study_normality_test", &test_study_normality);
  core.def("stored_test", &stored_test);
  core.def("mirrored_test", &mirrored_test);
  core.def("pairwise_pvalues", &pairwise_pvalues);
}

}  // namespace fairband::bindings
