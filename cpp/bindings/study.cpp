// Studies, their effects and their families of bands.
#include "fairband/study.hpp"

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "bindings.hpp"
#include "fairband/text/study_advice.hpp"
#include "records.hpp"

namespace fairband::bindings {
namespace {

using Names = std::vector<std::string>;

/// `y` is (components, curves, points). Unless `effects` is None, those stand for the tests.
Study new_study(const py::array& y, py::handle design_fields, const Plan& plan, py::handle effects,
                py::handle progress) {
  const Samples samples(y, 3);
  std::vector<Curves> components;
  components.reserve(static_cast<std::size_t>(y.shape(0)));
  for (Index c = 0; c < y.shape(0); ++c) components.push_back(samples(c));
  auto design = from_fields<StudyDesign>(design_fields);
  auto stored = imported<std::optional<std::vector<Effect>>>(effects, "effects");
  return without_gil([&] {
    if (stored) return Study::restored(std::move(*stored), components, std::move(design), plan);
    return Study(components, std::move(design), plan, signal_check(), progress_to(progress));
  });
}

py::object effects_of(const Study& study) { return exported(study.effects()); }
py::object names_of(const Study& study) { return exported(study.names()); }
py::object covariates_of(const Study& study) { return exported(study.covariates()); }

py::object warnings_of(const Study& study) {
  return spelled(without_gil([&] { return warnings(study); }));
}

py::object condition_means_of(const Study& study) {
  return exported(without_gil([&] { return study.condition_means(); }));
}

/// The effect's own name, with its variables in the study's order; None if there is no such effect.
py::object find_effect(const Study& study, py::handle name) {
  const std::optional<Term> term = study.find(imported<std::string>(name, "name"));
  return term ? exported(study.name(*term)) : py::none();
}

py::object test_effect(const Study& study, py::handle name) {
  const std::optional<Term> term = study.find(imported<std::string>(name, "name"));
  if (!term) throw py::key_error("no such effect");
  return exported(without_gil([&] { return study.test(*term, signal_check()); }));
}

/// A family or a slope, with its warnings.
template <class Make>
py::object follow_up(const Study& study, Make&& make) {
  const auto result = without_gil(make);
  return py::make_tuple(exported(result), spelled(warnings(study, result)));
}

/// `pairs` is None, or has the positions of two levels after each other for each pair.
Comparisons comparisons_of(py::handle effect, py::handle by, py::handle against, bool consecutive,
                           py::handle pairs) {
  Comparisons wanted{imported<std::string>(effect, "factor"),
                     imported<std::optional<std::string>>(by, "by"),
                     imported<std::optional<Index>>(against, "against"), consecutive};
  if (const auto levels = imported<std::optional<std::vector<Index>>>(pairs, "pairs")) {
    std::vector<LevelPair>& listed = wanted.pairs.emplace();
    for (std::size_t i = 1; i < levels->size(); i += 2) {
      listed.emplace_back((*levels)[i - 1], (*levels)[i]);
    }
  }
  return wanted;
}

py::object compared_factors_of(const Study& study, py::handle effect) {
  return exported(study.compared_factors(imported<std::string>(effect, "factor")));
}

py::object pairwise_of(const Study& study, const Comparisons& wanted) {
  return follow_up(study, [&] { return study.pairwise(wanted, signal_check()); });
}

py::object pairwise_tests_of(const Study& study, const Comparisons& wanted, py::handle progress) {
  const PairwiseTests family = without_gil(
      [&] { return study.pairwise_tests(wanted, signal_check(), progress_to(progress)); });
  return py::make_tuple(exported(family), spelled(warnings(family)));
}

py::object means_of(const Study& study, py::handle factors) {
  const auto names = imported<Names>(factors, "factors");
  return follow_up(study, [&] { return study.means(names, signal_check()); });
}

py::object slopes_of(const Study& study, py::handle factors) {
  const auto names = imported<Names>(factors, "factors");
  return follow_up(study, [&] { return study.slopes_by(names, signal_check()); });
}

py::object slope_of(const Study& study, py::handle covariate, Index component) {
  const auto name = imported<std::string>(covariate, "covariate");
  return follow_up(study, [&] { return study.slope(name, component); });
}

py::object family_pvalues(py::handle fields) {
  const auto family = from_fields<Family>(fields);
  return exported(without_gil([&] { return pvalues(family, signal_check()); }));
}

}  // namespace

void bind_study(py::module_& core) {
  py::class_<Comparisons>(core, "Comparisons", py::module_local()).def(py::init(&comparisons_of));
  py::class_<Study>(core, "Study", py::module_local())
      .def(py::init(&new_study))
      .def("effects", &effects_of)
      .def("names", &names_of)
      .def("covariates", &covariates_of)
      .def("compared_factors", &compared_factors_of)
      .def("warnings", &warnings_of)
      .def("condition_means", &condition_means_of)
      .def("find", &find_effect)
      .def("test", &test_effect)
      .def("pairwise", &pairwise_of)
      .def("is_by_permutation", &Study::is_by_permutation)
      .def("pairwise_tests", &pairwise_tests_of)
      .def("means", &means_of)
      .def("slopes", &slopes_of)
      .def("slope", &slope_of);
  core.def("family_pvalues", &family_pvalues);
}

}  // namespace fairband::bindings
