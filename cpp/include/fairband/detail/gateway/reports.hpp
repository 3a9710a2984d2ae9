// The calls that show any result: its summary, its paragraph and its figure.
#pragma once

#include <string>
#include <type_traits>

#include "fairband/detail/gateway/figures.hpp"
#include "fairband/detail/gateway/studies.hpp"
#include "fairband/text.hpp"

namespace fairband::detail::gateway {

/// Calls `use` with the result as the core's functions take it: a test comes after its band.
template <class Use>
auto with_result(const Value& result, const Call& call, Use use) {
  const std::string& kind = result.kind;
  if (kind == "band") return use(band_from(result));
  if (kind == "test") return use(band_from(result.at("band")), imported<TestResult>(result));
  if (kind == "equivalence") {
    return use(band_from(result.at("band")), imported<EquivalenceResult>(result));
  }
  if (kind == "study") return use(study_from(result, call));
  if (kind == "effect") return use(effect_from(result));
  if (kind == "family") return use(family_from(result));
  if (kind == "exact_test") return use(exact_test_from(result));
  if (kind == "pairwise_tests") return use(pairwise_tests_from(result));
  if (kind == "power") return use(power_from(result));
  if (kind == "sample_size") return use(sample_size_from(result));
  refuse(result, "the argument", "a result of fairband");
}

inline Value call_summary(Call& call) {
  const Value& result = call.required("result");
  call.refuse_rest();
  return text_value(with_result(result, call, [&](const auto&... parts) {
    return summary(parts..., naming_of(result), call.language()).text();
  }));
}

inline Value call_describe(Call& call) {
  const Value& result = call.required("result");
  Naming naming = naming_of(result);
  naming.subject = call.optional_as<std::string>("subject").value_or("");
  call.refuse_rest();
  return text_value(with_result(result, call, [&](const auto&... parts) {
    return paragraph(parts..., naming, call.language());
  }));
}

inline BandLook look_of(Call& call) {
  BandLook look;
  look.color = call.optional_as<std::string>("color").value_or(look.color);
  look.label = call.optional_as<std::string>("label").value_or("");
  if (Value* const curves = call.optional("curves")) {
    join_points(*curves);
    look.curves = matrix_of(*curves);
    if (curves->is_vector()) look.curves.resize(1, look.curves.size());
  }
  return look;
}

/// Each overload reads the arguments that its kind of figure takes.
struct FigureMaker {
  Figure operator()(const Band& band) const {
    const Value* const null = call.optional("null");
    if (null == nullptr) return {{panel_of(band, naming, look_of(call))}};
    return (*this)(band, test_with_warnings(call, band, curve_of(*null, band.size())));
  }

  template <class Findings>
  Figure operator()(const Band& band, const Findings& findings) const {
    return {{panel_of(band, findings, naming, look_of(call))}};
  }

  Figure operator()(const Study& study) const { return figure_of(study, naming); }
  Figure operator()(const Family& family) const { return figure_of(family, naming); }
  Figure operator()(const PairwiseTests& family) const { return figure_of(family, naming); }

  template <class Result>
  Figure operator()(const Result& result) const {
    return {{panel_of(result, naming)}};
  }

  Call& call;
  Naming naming;
};

inline Value call_plot(Call& call) {
  const Value& result = call.required("result");
  Figure figure = with_result(result, call, FigureMaker{call, naming_of(result)});
  if (call.optional_as<bool>("legend") == false) {
    for (Panel& panel : figure.panels) panel.drop_legend();
  }
  call.refuse_rest();
  return exported(figure);
}

}  // namespace fairband::detail::gateway
