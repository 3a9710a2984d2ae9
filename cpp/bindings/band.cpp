// A band's fields, and what can be read from a band.
#include <utility>
#include <vector>

#include "bindings.hpp"
#include "fairband/family.hpp"
#include "fairband/inference.hpp"
#include "fairband/text/test_advice.hpp"
#include "records.hpp"

namespace fairband::bindings {
namespace {

/// The field at this position, counted through the stored ones and then the derived ones.
py::object field_at(py::handle self, int position) {
  const Band& band = self.cast<const Band&>();
  py::object found;
  each_field(band, [&](const Field& field, const auto& member) {
    if (position-- == 0) found = exported_field(field, member, self);
  });
  each_derived_field(band, [&](const Field& field, auto compute) {
    if (position-- == 0) found = exported_field(field, compute(), {});
  });
  return found;
}

/// Each field becomes a property. The class also lists those that users are meant to read, and the
/// version of the stored format that each stored one came with.
void bind_fields(py::class_<Band, BandPool::Owner>& type) {
  std::vector<Field> fields;
  const Band blank;
  each_field(blank, [&](const Field& field, const auto& /*member*/) { fields.push_back(field); });
  py::dict first_versions;
  for (const Field& field : fields) first_versions[field.name] = field.first_version;
  each_derived_field(blank, [&](const Field& field, auto /*compute*/) { fields.push_back(field); });

  py::list shown;
  int position = 0;
  for (const Field& field : fields) {
    type.def_property_readonly(field.name,
                               [at = position++](py::handle self) { return field_at(self, at); });
    if (!field.is_internal) shown.append(field.name);
  }
  type.attr("shown_fields") = shown;
  type.attr("first_versions") = first_versions;
}

py::dict stored_fields(py::handle self) { return to_dict(self.cast<const Band&>(), self); }

BandPool::Owner stored_band(const py::dict& fields, py::handle law) {
  Band band = from_fields<Band>(fields);
  if (!law.is_none()) band.law = law.cast<AnyLaw>();
  band.validate();
  return BandPool::holding(std::move(band));
}

py::object test_band(const Band& band, const Doubles& null) {
  const Vector curve = vector_from(null);
  const TestResult result = without_gil([&] { return test(band, curve, signal_check()); });
  return py::make_tuple(exported(result), spelled(test_warnings(band)));
}

py::object equivalence_of(const Band& band, const Doubles& margin) {
  return exported(test_equivalence(band, vector_from(margin)));
}

py::object stretches_of(const Band& band, const Doubles& level) {
  py::list found;
  for (const Stretch& stretch : stretches(band, vector_from(level))) {
    found.append(py::make_tuple(stretch.start, stretch.stop, stretch.sign));
  }
  return found;
}

bool contains(const Band& band, const Doubles& curve) { return band.contains(vector_from(curve)); }

}  // namespace

void bind_band(py::module_& core) {
  py::class_<Band, BandPool::Owner> type(core, "Band", py::module_local());
  bind_fields(type);
  type.def("stored_fields", &stored_fields)
      .def("warnings", [](const Band& band) { return spelled(warnings(band)); })
      .def("mirrored", [](const Band& band) { return BandPool::holding(mirrored(band)); })
      .def("local_level", &Band::local_level)
      .def("contains", &contains)
      .def("test", &test_band)
      .def("equivalence", &equivalence_of)
      .def("stretches", &stretches_of);
  core.def("stored_band", &stored_band);
  core.def("default_band_fields", [] { return to_dict(Band()); });
}

}  // namespace fairband::bindings
