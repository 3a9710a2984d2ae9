// Laws, bands, and what can be read from a band.
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "band_pool.hpp"
#include "convert.hpp"
#include "fairband/elliptical.hpp"
#include "fairband/estimate_bands.hpp"
#include "fairband/euler.hpp"
#include "fairband/inference.hpp"

namespace fairband::bindings {
namespace {

/// A Python function of one number that can be copied, called and dropped without the GIL.
class Callback {
 public:
  explicit Callback(py::function function)
      : function_(function.release().ptr(), [](PyObject* dropped) {
          with_gil([&] {
            Py_DECREF(dropped);
            return true;
          });
        }) {}

  double operator()(double x) const {
    double value = 0;
    with_gil([&] {
      PyObject* const result = PyObject_CallFunction(function_.get(), "d", x);
      PyObject* const number = result != nullptr ? PyNumber_Float(result) : nullptr;
      if (number != nullptr) value = PyFloat_AsDouble(number);
      Py_XDECREF(result);
      Py_XDECREF(number);
      return number != nullptr;
    });
    return value;
  }

 private:
  std::shared_ptr<PyObject> function_;
};

/// Calls `use(name, access)` for each stored part of a band; `access(band)` is a reference to it.
template <class Use>
void each_field(Use&& use) {
#define FAIRBAND_FIELD(name, member) use(name, [](auto& band) -> auto& { return band.member; })
  FAIRBAND_FIELD("design", design);
  FAIRBAND_FIELD("method", method);
  FAIRBAND_FIELD("dist", dist);
  FAIRBAND_FIELD("alternative", alternative);
  FAIRBAND_FIELD("shape", threshold.shape);
  FAIRBAND_FIELD("confidence_level", confidence_level);
  FAIRBAND_FIELD("df", df);
  FAIRBAND_FIELD("price_of_fairness", price_of_fairness);
  FAIRBAND_FIELD("n_curves", curves);
  FAIRBAND_FIELD("n_dropped", dropped);
  FAIRBAND_FIELD("knots", partition.knots);
  FAIRBAND_FIELD("shares", partition.shares);
  FAIRBAND_FIELD("start_heights", threshold.start);
  FAIRBAND_FIELD("stop_heights", threshold.stop);
  FAIRBAND_FIELD("grid", grid);
  FAIRBAND_FIELD("estimate", estimate);
  FAIRBAND_FIELD("stderr", standard_error);
  FAIRBAND_FIELD("lower", lower);
  FAIRBAND_FIELD("upper", upper);
  FAIRBAND_FIELD("critical", critical);
  FAIRBAND_FIELD("roughness", roughness);
  FAIRBAND_FIELD("local_df", local_df);
  FAIRBAND_FIELD("deviation", deviation);
  FAIRBAND_FIELD("status", status);
  FAIRBAND_FIELD("gamma_shape", gamma_shape);
  FAIRBAND_FIELD("exhaustive", exhaustive);
  FAIRBAND_FIELD("maxima", maxima);
  FAIRBAND_FIELD("skewness", skewness);
  FAIRBAND_FIELD("bend_lower", bend_lower);
  FAIRBAND_FIELD("bend_upper", bend_upper);
  FAIRBAND_FIELD("n_second", second_curves);
  FAIRBAND_FIELD("pooled", pooled);
  FAIRBAND_FIELD("bandwidth", bandwidth);
  FAIRBAND_FIELD("effect_scale", effect_scale);
#undef FAIRBAND_FIELD
}

// These two are not inlined, as there are many fields of few types.
template <class Value>
PYBIND11_NOINLINE py::object exported(const Value& value, py::handle owner) {
  if constexpr (std::is_enum_v<Value>) {
    return py::cast(name_of(value));
  } else if constexpr (std::is_arithmetic_v<Value>) {
    return py::cast(value);
  } else {
    return to_array(value, owner);
  }
}

template <class Value>
PYBIND11_NOINLINE void set_field(const py::dict& fields, const char* name, Value& value) {
  value = imported<Value>(py::object(fields[name]), name);
}

Band band_from_fields(const py::dict& fields, const std::optional<AnyLaw>& law) {
  Band band;
  each_field([&](const char* name, auto access) { set_field(fields, name, access(band)); });
  band.law = law.value_or(AnyLaw());
  band.validate();
  return band;
}

py::tuple test_band(const Band& band, const Doubles& null) {
  const TestResult result =
      without_gil([&] { return test(band, vector_of(null), signal_check()); });
  py::list regions;
  for (const Region& r : result.regions) {
    regions.append(py::make_tuple(r.start, r.stop, r.sign, r.level, r.pvalue, r.peak,
                                  r.peak_estimate, r.mean_estimate, r.cohens_d));
  }
  return py::make_tuple(result.reject, result.pvalue, to_array(result.pvalues),
                        to_array(result.statistics), regions, intervals_of(result.intervals));
}

void bind_laws(py::module_& core) {
  Scope(py::class_<AnyLaw>(core, "Law", py::module_local()))
      .def("tail", [](const AnyLaw& law, double height) { return law.tail(height); });
  Scope(core).def("named_law", [](const std::string& dist, double df) {
    return AnyLaw(StandardLaw(from_name<Dist>(dist, "dist"), detail::checked_df(df)));
  });
  Scope(core).def("mgf_law", [](py::function mgf, py::function derivative) {
    return AnyLaw(Elliptical(Callback(std::move(mgf)), Callback(std::move(derivative))));
  });
  Scope(core).def("mixture_law", [](const Doubles& scales, const Doubles& weights) {
    return AnyLaw(ScaleMixture(vector_of(scales), vector_of(weights)));
  });
  Scope(core).def("expected_euler",
                  [](const AnyLaw& law, const Doubles& threshold, const Doubles& roughness,
                     const Doubles& grid, std::optional<double> anchor) {
                    return without_gil([&] {
                      return expected_euler(law, vector_of(threshold), vector_of(roughness),
                                            vector_of(grid), anchor);
                    });
                  });
}

}  // namespace

void bind_band(py::module_& core) {
  bind_laws(core);
  py::class_<Band, BandPool::Owner> type(core, "Band", py::module_local());
  py::list names;
  each_field([&](const char* name, auto access) {
    names.append(name);
    static const auto own = access;  // Each field has a lambda, and so a copy of this, of its own.
    Scope(type).property(
        name, [](const py::object& self) { return exported(own(self.cast<const Band&>()), self); });
  });
  type.attr("fields") = py::tuple(names);
  type.def(py::init(&band_from_fields));
  Scope(type)
      .def("needs_advice",
           [](const Band& band) {
             return band.dropped > 0 || band.doubts.any() ||
                    !detail::every(band.status, detail::equal_to(usable));
           })
      .def("doubts", [](const Band& band) { return doubts_of(band.doubts); })
      .def("pooling_misleads", [](const Band& band) { return band.doubts.unequal_spread; })
      .def("bent_critical",
           [](const Band& band) {
             RowMatrix values(2, band.size());
             for (Index k = 0; k < band.size(); ++k) {
               values(0, k) = band.critical_lower(k);
               values(1, k) = band.critical_upper(k);
             }
             return to_array(values);
           })
      .def("with_steps",
           [](const Band& band, const std::string& method) {
             return with_steps(band, from_name<Method>(method, "method"));
           })
      .def("contains",
           [](const Band& band, const Doubles& curve) { return band.contains(vector_of(curve)); })
      .def("local_level", [](const Band& band, double start,
                             double stop) { return band.local_level(start, stop); })
      .def("test", &test_band)
      .def("stretches",
           [](const Band& band, const Doubles& level) {
             py::list found;
             for (const Stretch& s : stretches(band, vector_of(level)))
               found.append(py::make_tuple(s.start, s.stop, s.sign));
             return found;
           })
      .def("equivalence", [](const Band& band, const Doubles& margin) {
        py::list verdicts;
        for (const Verdict verdict : equivalence(band, vector_of(margin)))
          verdicts.append(name_of(verdict));
        return verdicts;
      });
}

}  // namespace fairband::bindings
