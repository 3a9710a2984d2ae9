// Experiments and their effects.
#include "fairband/anova.hpp"

#include <string>
#include <vector>

#include "convert.hpp"

namespace fairband::bindings {
namespace {

/// From (name, the names of its levels, codes).
Factor factor_of(py::handle given) {
  const auto parts = given.cast<py::tuple>();
  const auto codes = parts[2].cast<Dense<Index>>();
  Factor factor{parts[0].cast<std::string>(), {}, {codes.data(), codes.data() + codes.size()}};
  for (const py::handle level : parts[1]) factor.levels.push_back(level.cast<std::string>());
  return factor;
}

Experiment make_experiment(const py::array& y, const py::tuple& given) {
  const Variables variables = variables_of(given);
  const Samples samples(y, 3);
  std::vector<Curves> components;
  components.reserve(static_cast<std::size_t>(y.shape(0)));
  for (Index c = 0; c < y.shape(0); ++c) components.push_back(samples(c));
  return without_gil([&] { return Experiment(components, variables); });
}

py::dict test_effect(const Experiment& experiment, Term term, const Plan& plan, bool pooled,
                     bool spherical) {
  const Effect e =
      without_gil([&] { return experiment.test(term, plan, {pooled, spherical}, signal_check()); });
  py::list regions, left_out;
  for (const EffectRegion& r : e.regions)
    regions.append(py::make_tuple(r.start, r.stop, r.level, r.pvalue, r.peak, r.peak_statistic));
  for (const Index subject : e.left_out) left_out.append(subject);
  py::dict fields;
  fields["statistic"] = to_array(e.statistic);
  fields["critical"] = to_array(e.critical);
  fields["pvalues"] = to_array(e.pvalues);
  fields["local_df"] = to_array(e.local_df);
  fields["roughness"] = to_array(e.roughness);
  fields["status"] = to_array(e.status);
  fields["df"] = py::make_tuple(e.numerator_df, e.denominator_df);
  fields["shape"] = name_of(e.shape);
  fields["price_of_fairness"] = e.price_of_fairness;
  fields["reject"] = e.reject;
  fields["pvalue"] = e.pvalue;
  fields["regions"] = regions;
  fields["intervals"] = intervals_of(e.intervals);
  fields["n_subjects"] = e.subjects;
  fields["left_out"] = left_out;
  fields["small_cell"] = e.small_cell;
  return fields;
}

}  // namespace

Variables variables_of(const py::tuple& given) {
  Variables variables;
  for (const py::handle factor : given[0]) variables.between.push_back(factor_of(factor));
  for (const py::handle factor : given[1]) variables.within.push_back(factor_of(factor));
  for (const py::handle covariate : given[2]) {
    const auto parts = covariate.cast<py::tuple>();
    variables.covariates.push_back(
        {parts[0].cast<std::string>(), imported<Vector>(py::object(parts[1]), "")});
  }
  if (!given[3].is_none()) variables.subject = factor_of(py::object(given[3]));
  return variables;
}

void bind_anova(py::module_& core) {
  Scope(py::class_<Experiment>(core, "Experiment", py::module_local())
            .def(py::init(&make_experiment)))
      .def("describe",
           [](const Experiment& self) {
             py::list terms;
             for (const Term term : self.terms()) terms.append(term);
             return py::make_tuple(terms, self.dropped(), doubts_of(self.doubts()));
           })
      .def("test", &test_effect)
      .def("band", [](const Experiment& self, const py::list& given, Index component,
                      const Plan& plan, bool pooled) {
        std::vector<Vector> weights;
        for (const py::handle own : given) weights.push_back(imported<Vector>(own, ""));
        return without_gil([&] { return self.band(weights, component, plan, {pooled, false}); });
      });
}

}  // namespace fairband::bindings
