// Summaries and paragraphs, and the few words that figures share with them.
#include "fairband/text.hpp"

#include <string>
#include <utility>
#include <vector>

#include "bindings.hpp"
#include "records.hpp"

namespace fairband::bindings {
namespace {

/// What is to be written of a result.
struct Form {
  /// "paragraph"; or for its summary "text", "html", or "remarks" for only those, one on a line.
  std::string name;
  /// None, or a Python function that says of each remark, on one line, whether to keep it.
  py::handle keeps_remark;
};

std::string rendered(Summary summary, const Form& form) {
  detail::Texts lines;
  for (const std::string& remark : std::exchange(summary.remarks, {})) {
    const std::string line = detail::printable(remark);
    if (!form.keeps_remark.is_none() && !form.keeps_remark(to_text(line)).cast<bool>()) continue;
    summary.remarks.push_back(remark);
    lines.push_back(line);
  }
  if (form.name == "remarks") return detail::join(lines, "\n");
  return form.name == "html" ? summary.html() : summary.text();
}

template <class... Result>
std::string in_form(const Form& form, const Naming& naming, const Result&... result) {
  const CurrentSpelling spelling;
  if (form.name == "paragraph") return paragraph(result..., naming, spelling);
  return rendered(summary(result..., naming, spelling), form);
}

/// A test has one more form, "findings": the sentences that follow its band's paragraph.
template <class Test>
std::string test_in_form(const Form& form, const Naming& naming, py::handle band_and_test) {
  const auto parts = band_and_test.cast<py::tuple>();
  const Band& band = parts[0].cast<const Band&>();
  const auto test = from_fields<Test>(py::object(parts[1]));
  if (form.name == "findings") return findings_text(band, test, naming, CurrentSpelling());
  return in_form(form, naming, band, test);
}

/// A family tests all its bands for its text, which Ctrl-C may stop.
std::string family_in_form(const Form& form, const Naming& naming, const Family& family) {
  const CurrentSpelling spelling;
  if (form.name == "paragraph") return paragraph(family, naming, spelling, signal_check());
  return rendered(summary(family, naming, spelling, signal_check()), form);
}

std::string curve_in_form(const Form& form, const Naming& naming, py::handle powers) {
  const auto curve = imported<std::vector<Power>>(powers, "curve");
  return rendered(summary(curve, naming, CurrentSpelling()), form);
}

/// Bands and studies are classes of the module. Other results come by their fields.
std::string write(const std::string& kind, py::handle result, const Form& form,
                  const Naming& naming) {
  if (kind == "band") return in_form(form, naming, result.cast<const Band&>());
  if (kind == "test") return test_in_form<TestResult>(form, naming, result);
  if (kind == "equivalence") return test_in_form<EquivalenceResult>(form, naming, result);
  if (kind == "study") return in_form(form, naming, result.cast<const Study&>());
  if (kind == "effect") return in_form(form, naming, from_fields<Effect>(result));
  if (kind == "family") return family_in_form(form, naming, from_fields<Family>(result));
  if (kind == "exact_test") return in_form(form, naming, from_fields<ExactTest>(result));
  if (kind == "pairwise_tests") return in_form(form, naming, from_fields<PairwiseTests>(result));
  if (kind == "power") return in_form(form, naming, from_fields<Power>(result));
  if (kind == "sample_size") return in_form(form, naming, from_fields<SampleSize>(result));
  if (kind == "power_curve") return curve_in_form(form, naming, result);
  throw py::value_error("no result is of the kind " + kind);
}

FAIRBAND_COLD py::str text_of(const std::string& kind, py::handle result, const std::string& form,
                              py::handle naming, py::handle keeps_remark) {
  return to_text(write(kind, result, {form, keeps_remark}, from_fields<Naming>(naming)));
}

py::str ends_text(const Doubles& grid, double start, double stop) {
  const Vector points = vector_from(grid);
  detail::check_grid(points);
  return to_text(detail::Axis(points, "", CurrentSpelling()).ends(start, stop));
}

}  // namespace

void bind_text(py::module_& core) {
  core.def("text_of", &text_of);
  core.def("ends_text", &ends_text);
  core.def("pvalue_text", &detail::pvalue_text);
  core.def("percent", &detail::percent);
  core.def("spoken", [](py::handle label) { return to_text(detail::spoken(text_from(label))); });
}

}  // namespace fairband::bindings
