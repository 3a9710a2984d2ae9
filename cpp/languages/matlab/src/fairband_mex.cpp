// The one MEX function: fairband_mex(name, arguments...). It translates values both ways, and the
// core's gateway does the rest. It uses only calls that MATLAB R2019b and Octave 7 both document.
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <fairband/detail/gateway/calls.hpp>
#include <fairband/detail/numerics/cpu.hpp>
#include <string>
#include <utility>
#include <vector>

#include "console.hpp"
#include "reading.hpp"
#include "writing.hpp"

namespace fairband::matlab {
namespace {

#ifdef __AVX2__
constexpr bool needs_avx2 = true;
#else
constexpr bool needs_avx2 = false;
#endif

class InMatlab : public gateway::Language {
 public:
  using Language::Language;

  std::uint64_t fresh_seed() const override {
    const Value draw = from_matlab(answer_of("rand"));
    if (draw.type != Type::numbers || !(draw.size() == 1 && draw[0] >= 0 && draw[0] <= 1)) {
      detail::fail(ErrorCode::invalid_option, "rand gave no random number; give ",
                   detail::mark::keyword("seed"));
    }
    return static_cast<std::uint64_t>(draw[0] * 0x1p53);
  }

  void check_interrupt() const override { interrupts_.check(); }
  bool is_watched() const override { return prints_to_terminal(); }
  void print(const char* text) const override { mexPrintf("%s", text); }
  bool completes_bands_later() const override { return true; }

  std::string vector(const std::string& numbers) const override { return "[" + numbers + "]"; }

  std::string keyword(const std::string& name) const override { return quoted(option(name)); }

  std::string amount(const std::string& name, const std::string& number) const override {
    return keyword(name) + ", " + number;
  }

  std::string flag(const std::string& name, bool on) const override {
    return amount(name, on ? "true" : "false");
  }

  std::string choice(const std::string& name, const std::string& value) const override {
    return amount(name, quoted(value));
  }

 private:
  static std::string quoted(const std::string& text) { return "'" + text + "'"; }

  mutable InterruptCheck interrupts_;
};

/// MATLAB's users expect 'Color' to work as 'color' does.
std::string in_lower_case(std::string name) {
  for (char& letter : name) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return name;
}

/// The arguments by position end at the first text that need not be one. Pairs of a name and a
/// value follow.
Value named_arguments(const gateway::Function& function, std::vector<Value> given) {
  Value named{Type::record};
  named.items.reserve(given.size());
  std::size_t at = 0;
  for (const std::string_view name : function.positional) {
    if (at == given.size() || name.empty()) break;
    if (at >= function.required && given[at].type == Type::text) break;
    named.add(name, std::move(given[at++]));
  }
  for (; at < given.size(); at += 2) {
    if (given[at].type != Type::text) {
      named.add("", std::move(given[at]));  // The core refuses an argument without a name.
      break;
    }
    if (at + 1 == given.size()) {
      detail::fail(ErrorCode::invalid_option, "'", detail::shortened(given[at].texts[0]),
                   "' has no value; options come in pairs of a name and a value");
    }
    named.add(in_lower_case(given[at].texts[0]), std::move(given[at + 1]));
  }
  return named;
}

/// The calls ("fields", result) and ("fields", result, name), by which an object reads its own.
Value fields_of(std::vector<Value> given) {
  if (given.empty() || given[0].kind.empty()) {
    detail::fail(
        ErrorCode::invalid_option,
        "this object holds no result; make one with a function such as fairband.mean_band");
  }
  Value& result = given[0];
  const std::string name = given.size() > 1 ? gateway::text_of(given[1]) : "";
  if (result.find(name) == nullptr) gateway::add_missing_fields(result);
  result.kind.clear();
  return name.empty() ? result : result.at(name);
}

gateway::Reply answer(int count, const mxArray* const arguments[], gateway::Leftovers& leftovers) {
  InMatlab language(leftovers);
  return gateway::guarded(language, [&] {
    const std::string name = gateway::text_of(from_matlab(count > 0 ? arguments[0] : nullptr));
    std::vector<Value> given;
    given.reserve(static_cast<std::size_t>(count));
    for (int i = 1; i < count; ++i) given.push_back(from_matlab(arguments[i]));
    if (name == "fields") return gateway::Reply{fields_of(std::move(given))};
    if (name == "cpu_path") {
      return gateway::Reply{gateway::text_value(needs_avx2 ? "avx2" : "baseline")};
    }
    const gateway::Function& function = gateway::function_named(name);
    return gateway::answer(function, named_arguments(function, std::move(given)), language);
  });
}

/// Calls MATLAB's own `warning` or `error`, since Octave's MEX calls would put this file's name
/// first.
void report(const char* function, const gateway::Message& message) {
  char identifier[64];
  std::snprintf(identifier, sizeof identifier, "fairband:%s", message.code.c_str());
  mxArray* arguments[] = {mxCreateString(identifier), mxCreateString("%s"),
                          text_to_matlab(message.text)};
  mexCallMATLAB(0, nullptr, 3, arguments, function);
}

/// It is not inlined, so that none of its instructions runs before the processor has been checked.
[[gnu::noinline]] void serve(mxArray* results[], int count, const mxArray* arguments[]) {
  // An error leaves by a jump, and so does a warning that the user has made one. It would skip the
  // destructor of a local reply. This one is freed by the next call, or with the MEX file.
  static gateway::Reply reply;
  static gateway::Leftovers leftovers;
  try {
    reply = answer(count, arguments, leftovers);
  } catch (const Interrupt& interrupt) {
    std::rethrow_exception(interrupt.cause);
  }
  if (reply.error) report("error", *reply.error);
  results[0] = to_matlab(reply.result);
  leftovers.keep(std::move(reply.result));
  for (std::size_t i = 0; i < reply.warnings.size(); ++i) report("warning", reply.warnings[i]);
}

}  // namespace
}  // namespace fairband::matlab

void mexFunction(int /*nlhs*/, mxArray* plhs[], int nrhs, const mxArray* prhs[]) {
  if (fairband::matlab::needs_avx2 && !fairband::detail::cpu_has_avx2()) {
    mexErrMsgIdAndTxt("fairband:not_built",
                      "fairband was built for a newer processor; run fairband.build() on this one");
  }
  fairband::matlab::serve(plhs, nrhs, prhs);
}
