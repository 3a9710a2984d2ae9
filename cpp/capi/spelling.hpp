// How errors, notes and summaries write options and functions for a C programmer.
#pragma once

#include <string>

#include "fairband/note.hpp"
#include "fairband/options.hpp"
#include "fairband/scenario.hpp"

namespace fairband::capi {

/// Most designs have a function of either kind. A message names those of the kind that was called.
enum class Calls {
  into_arrays,   ///< As fairband_mean_band.
  into_results,  ///< As fairband_make_mean_band.
};

/// The argument by which a call takes Python's `equal_var`.
enum class Pooling {
  by_assumptions,  ///< As fairband_make_study.
  by_variances,    ///< As fairband_make_difference_band.
};

class CSpelling : public Spelling {
 public:
  explicit CSpelling(Calls calls = Calls::into_results, Pooling pooling = Pooling::by_assumptions)
      : calls_(calls), pooling_(pooling) {}

  /// The structs of C name their fields as the core's records do. The rest are arguments.
  std::string option(const std::string& name) const override {
    if (has_field<Options>(name)) return "options." + name;
    if (name == "covariates") return name;  // Those of a slope or a correlation are an argument.
    if (has_field<Variables>(name)) return "variables." + name;
    const bool is_argument_in_core = name == "n_samples" || name == "residuals" || name == "fwhm";
    if (has_field<Scenario>(name) || is_argument_in_core) return "scenario." + name;
    if (name == "stderr") return "standard_error";  // In C, stderr is a stream.
    if (name == "null") return "null_curve";
    if (name == "near") return "near_curves";  // On Windows, near is a macro.
    return name;
  }

  std::string keyword(const std::string& name) const override {
    return name == "covariates" ? "variables.covariates" : option(name);
  }

  std::string flag(const std::string& name, bool on) const override {
    if (name == "skew") return choice(name, on ? "bend" : "ignore");
    if (name == "tight") return choice(name, on ? "on" : "off");
    if (name == "equal_var" && pooling_ == Pooling::by_variances) {
      return choice("variances", on ? "pooled" : "welch");
    }
    if (has_field<Assumptions>(name)) {
      const std::string bit =
          constant("assume_" + (name == "equal_var" ? "equal_variances" : name));
      return on ? bit : "no " + bit;
    }
    return amount(name, on ? "1" : "0");
  }

  /// As in "options.method = FAIRBAND_METHOD_FAIR". Only the alternatives have no prefix.
  std::string choice(const std::string& name, const std::string& value) const override {
    if (name == "sphericity" && value == "adjust") return "FAIRBAND_ASSUME_ADJUSTED_SPHERICITY";
    if (name == "grid" && value == "schedule")
      return "fairband_make_curves_of_visits (grid = NULL)";
    return option(name) + " = " + constant(name == "alternative" ? value : name + "_" + value);
  }

  std::string function(const std::string& name) const override {
    const bool fills_result = calls_ == Calls::into_results;
    const std::string prefix = fills_result ? "fairband_make_" : "fairband_";
    if (name == "anova") return fills_result ? "fairband_make_study" : "fairband_test_effect";
    if (name == "estimate_band") return prefix + "band_from_*";
    // These fill only results.
    if (name == "permutation_test" || name == "normality_test")
      return "fairband_make_" + name + "_of_*";
    if (name == "unwrap") return "fairband_make_unwrapped";
    if (name == "pairwise_tests") return "fairband_make_pairwise";
    if (name == "fragment_covariance") return "the C++ function " + name;  // C does not offer it.
    return prefix + name;
  }

 private:
  template <class Struct>
  static bool has_field(const std::string& name) {
    const Struct blank{};
    bool is_found = false;
    each_field(blank, [&](const Field& field, const auto& /*member*/) {
      if (name == field.name) is_found = true;
    });
    return is_found;
  }

  /// "dist_elliptical-t" becomes FAIRBAND_DIST_ELLIPTICAL_T, whatever the program's locale.
  static std::string constant(std::string words) {
    for (char& letter : words) {
      if (letter == '-') letter = '_';
      if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
    }
    return "FAIRBAND_" + words;
  }

  Calls calls_;
  Pooling pooling_;
};

/// For a field that both the options and a scenario have, when that of the scenario is meant.
class ScenarioSpelling : public CSpelling {
 public:
  std::string option(const std::string& name) const override { return "scenario." + name; }
};

}  // namespace fairband::capi
