// Records, notes and families, as a front end in another language would use them. tests/api checks
// the wording of summaries and paragraphs.
#include <string>
#include <vector>

#include "../../../cpp/languages/matlab/src/unicode.hpp"
#include "check.hpp"
#include "fairband/fairband.hpp"
#include "fairband/text.hpp"

namespace {

using namespace fairband;

/// As R would write it.
class OtherSpelling : public Spelling {
 public:
  std::string flag(const std::string& name, bool on) const override {
    return name + (on ? " = TRUE" : " = FALSE");
  }
  std::string index(std::ptrdiff_t position) const override { return std::to_string(position + 1); }
};

bool mentions(const std::string& text, const char* part) {
  return text.find(part) != std::string::npos;
}

void one_warning_in_two_spellings() {
  const Plan plan(even_grid(9));
  RowMatrix x = check::curves(12, 9, 1);
  Band band = mean_band(x, plan);
  band.doubts.skewed = false;
  CHECK(warnings(band).empty());

  band.doubts.skewed = true;
  const Note skewed = warnings(band).at(0);
  CHECK(skewed.code == "skewed");
  CHECK(mentions(skewed.text(), "use skew = true"));
  CHECK(mentions(skewed.text(OtherSpelling()), "use skew = TRUE"));

  x.row(4).setZero();
  const Note zeros = warnings(mean_band(x, plan)).at(0);
  CHECK(mentions(zeros.text(), "curve 4 of x"));
  CHECK(mentions(zeros.text(OtherSpelling()), "curve 5 of x"));
}

void an_error_keeps_its_marks() {
  Options options;
  options.skew = true;
  std::string message;
  try {
    effect_size_band(check::curves(12, 9, 1), Plan(even_grid(9), options));
  } catch (const Error& error) {
    message = error.note().text(OtherSpelling());
  }
  CHECK(mentions(message, "cannot honour skew = TRUE"));
  CHECK(!honours(Analysis::effect_size_band, options));
  CHECK(honours(Analysis::mean_band, options));
}

void a_record_finds_the_field_that_does_not_fit() {
  Band band = mean_band(check::curves(12, 9, 1), Plan(even_grid(9)));
  CHECK(misfitting_field(band, 9, 4) == nullptr);
  band.standard_error.resize(8);
  CHECK_THROWS(band.validate(), invalid_data, "see its stderr");
}

void a_study_and_its_family() {
  RowMatrix y = check::curves(24, 9, 3);
  y.bottomRows(8).array() += 9;
  Factor dose{"dose", {"none", "low", "high"}, {}};
  for (Index i = 0; i < y.rows(); ++i) dose.codes.push_back(i / 8);
  StudyDesign design;
  design.variables.between = {dose};
  const Study study({y}, design, Plan(even_grid(9)));
  CHECK(study.effects().at(0).reject);
  CHECK(mentions(summary(study).text(), "dose"));

  const Family pairs = study.pairwise("dose");
  const Vector adjusted = pvalues(pairs);
  CHECK_CLOSE(pairs.alpha(), 0.05, 1e-12);
  CHECK(adjusted[0] > 0.05 && adjusted[1] < 0.05 && adjusted[2] < 0.05);
  CHECK_CLOSE(adjusted[1], 3 * test(pairs.members[1].band, Vector::Zero(9)).pvalue, 1e-12);
  CHECK(mentions(paragraph(pairs), "none - high"));
  CHECK_THROWS(study.pairwise("age"), invalid_option, "dose");
}

void results_that_were_assembled_wrongly_are_refused() {
  CHECK_THROWS(summary(Band()), invalid_data, "see its grid");
  CHECK_THROWS(Family().alpha(), invalid_data, "no bands");
  CHECK_THROWS(pvalues(Family{"", true, {{{}, "blank", Band()}}}), invalid_data, "see its grid");
  CHECK_THROWS(summary(std::vector<Power>()), invalid_data, "at least one size");
  CHECK_THROWS(rate_of(5, 2), invalid_data, "no rate");
}

void pilots_that_nothing_can_be_drawn_from_are_refused() {
  const Plan plan(even_grid(9));
  RowMatrix x = check::curves(12, 9, 1);
  const Band band = mean_band(x, plan);
  Scenario scenario;
  scenario.effect.setOnes(1, 9);
  scenario.variations = {variation_of_pilot(x, band)};
  scenario.variations[0].rows(0, 4) = detail::not_a_number;
  CHECK_THROWS(simulate_power(scenario, plan, {6}, 100), invalid_data, "finite");
  CHECK_THROWS(variation_of_pilot(x.topRows(1), band), too_little_data, "pilot");
  CHECK_THROWS(variation_of_covariance(Matrix()), shape_mismatch, "empty");
  x(0, 8) = detail::infinity;
  CHECK_THROWS(variation_of_pilot(x, band), invalid_data, "curve 0 at point 8");
}

void a_mirror_image_swaps_the_groups() {
  const Band band =
      difference_band(check::curves(12, 9, 1), check::curves(5, 9, 2), Plan(even_grid(9)));
  CHECK(band.second_curves == 5 && mirrored(band).second_curves == 12);
}

/// Octave has no such text, so the MATLAB package's own tests cannot reach this.
void text_passes_to_and_from_utf16() {
  const std::u16string in_matlab = u"a\u00f6\u20ac\U0001F9B5";
  const std::string in_core = "a\xC3\xB6\xE2\x82\xAC\xF0\x9F\xA6\xB5";
  CHECK(matlab::to_utf8(in_matlab.data(), in_matlab.size()) == in_core);
  std::u16string back(matlab::from_utf8<char16_t>(in_core, nullptr), u' ');
  matlab::from_utf8(in_core, back.data());
  CHECK(back == in_matlab);
}

}  // namespace

void test_text() {
  text_passes_to_and_from_utf16();
  one_warning_in_two_spellings();
  an_error_keeps_its_marks();
  a_record_finds_the_field_that_does_not_fit();
  a_study_and_its_family();
  results_that_were_assembled_wrongly_are_refused();
  pilots_that_nothing_can_be_drawn_from_are_refused();
  a_mirror_image_swaps_the_groups();
}
