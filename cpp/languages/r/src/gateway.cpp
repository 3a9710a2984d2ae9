// The one routine that R calls. It only translates values to and from the core's gateway.
#if !__has_include(<fairband/version.hpp>)
#error "fairband's headers are missing. Install from a whole clone, or use tools/tarball.R there."
#endif

#include "eigen.h"
// These come before R's headers, whose macros take many plain names.
#include <cstdint>
#include <fairband/detail/gateway/calls.hpp>
#include <string>
#include <utility>
#include <vector>

#include "values.h"

namespace fairband::r {
namespace {

class InR : public gateway::Language {
 public:
  using Language::Language;

  std::uint64_t fresh_seed() const override {
    double draw = 0;
    without_jump([&] {
      GetRNGstate();
      draw = R_unif_index(0x1p48);
      PutRNGstate();
    });
    return static_cast<std::uint64_t>(draw);
  }

  void check_interrupt() const override {
    without_jump([] { R_CheckUserInterrupt(); });
  }

  bool is_watched() const override {
    bool is_interactive = false;
    without_jump([&] {
      SEXP question = PROTECT(Rf_lang1(Rf_install("interactive")));
      is_interactive = Rf_asLogical(Rf_eval(question, R_BaseEnv)) == TRUE;
      UNPROTECT(1);
    });
    return is_interactive;
  }

  void print(const char* text) const override {
    REprintf("%s", text);
    R_FlushConsole();
  }

  std::string vector(const std::string& numbers) const override { return "c(" + numbers + ")"; }

  /// The roles of an experiment's columns are parts of a formula.
  std::string keyword(const std::string& name) const override {
    if (name == "subject") return "Error(subject)";
    if (name == "within") return "Error(subject / factor)";
    if (name == "between") return "the part of the formula outside Error()";
    if (name == "covariates") return "a numeric column";
    return option(name) + " =";
  }

  std::string flag(const std::string& name, bool on) const override {
    return amount(name, on ? "TRUE" : "FALSE");
  }

  std::string choice(const std::string& name, const std::string& value) const override {
    return amount(name, '"' + value + '"');
  }

  std::string function(const std::string& name) const override {
    return name == "anova" ? "curve_anova" : Language::function(name);
  }
};

/// The texts of the messages, named by their codes.
Value messages_value(const std::vector<gateway::Message>& messages) {
  Value all{Type::list};
  for (const gateway::Message& message : messages) {
    all.add(message.code, gateway::text_value(message.text));
  }
  return all;
}

/// A list of the result, the warnings, and the error if there is one.
SEXP answer(SEXP function, SEXP arguments) {
  static gateway::Leftovers leftovers;
  InR language(leftovers);
  gateway::Reply reply = gateway::guarded(language, [&] {
    const gateway::Function& wanted = gateway::function_named(gateway::text_of(from_r(function)));
    return gateway::answer(wanted, from_r(arguments), language);
  });
  Value parts{Type::record};
  parts.add("result", std::move(reply.result));
  if (!reply.warnings.empty()) parts.add("warnings", messages_value(reply.warnings));
  if (reply.error) parts.add("error", messages_value({*reply.error}));
  SEXP list = R_NilValue;
  without_jump([&] { list = to_r(parts); });
  leftovers.keep(std::move(parts.items[0]));
  return list;
}

}  // namespace
}  // namespace fairband::r

extern "C" SEXP fairband_answer(SEXP function, SEXP arguments) {
  BEGIN_RCPP
  return fairband::r::answer(function, arguments);
  END_RCPP
}

RcppExport void R_init_fairband(DllInfo* library) {
  // R stores every routine under one type. Compilers accept a cast to it by way of void (*)().
  const auto routine = reinterpret_cast<DL_FUNC>(reinterpret_cast<void (*)()>(&fairband_answer));
  static const R_CallMethodDef routines[] = {{"fairband_answer", routine, 2},
                                             {nullptr, nullptr, 0}};
  R_registerRoutines(library, nullptr, routines, nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}
