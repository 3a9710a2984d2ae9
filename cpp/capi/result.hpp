// What lies behind a fairband_result, and how a call fills it.
#pragma once

#include <array>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "arguments.hpp"
#include "fairband/power_results.hpp"
#include "fairband/study.hpp"
#include "fairband/text/advice.hpp"
#include "fairband/text/test_advice.hpp"

namespace fairband::capi {

/// Curves that are ready for an analysis.
struct PreparedCurves {
  Matrix curves;
  // Only curves from visits have these two.
  std::optional<Vector> grid{};
  std::optional<std::vector<Index>> ids{};  ///< The subject of each row.
};

}  // namespace fairband::capi

template <>
struct fairband::RecordOf<fairband::capi::PreparedCurves> {
  template <class Self, class Visit>
  static void fields(Self& prepared, Visit&& visit) {
    visit(Field("curves"), prepared.curves);
    visit(Field("grid"), prepared.grid);
    visit(Field("ids"), prepared.ids);
  }
};

namespace fairband::capi {

/// The words about a test also speak of its band.
template <class Findings>
struct Tested {
  Band band;
  Findings findings;
};

/// A band is held by its address, since it is made in place among buffers that outlast it.
using Content =
    std::variant<std::monostate, const Band*, Tested<TestResult>, Tested<EquivalenceResult>, Study,
                 Effect, Family, ExactTest, PairwiseTests, Power, SampleSize, PreparedCurves>;

inline constexpr std::array<const char*, std::variant_size_v<Content>> kind_names = {
    "empty",  "band",       "test",           "equivalence", "study",       "effect",
    "family", "exact_test", "pairwise_tests", "power",       "sample_size", "curves"};

/// The strings and notes that a result has handed out. Threads may ask for them at once.
class Loans {
 public:
  enum Topic { warnings, remarks };

  /// Equal texts are kept once, so asking again and again takes no more memory.
  const char* keep(std::string text) {
    const std::lock_guard<std::mutex> lock(mutex_);
    return texts_.insert(std::move(text)).first->c_str();
  }

  /// A result's notes on a topic never change, so the first copy serves every later call.
  const std::vector<fairband_note>& keep(Topic topic, std::vector<fairband_note> notes) {
    const std::lock_guard<std::mutex> lock(mutex_);
    std::vector<fairband_note>& kept = notes_.at(topic);
    if (kept.empty() && !notes.empty()) kept = std::move(notes);
    return kept;
  }

  void clear() {
    texts_.clear();
    for (std::vector<fairband_note>& notes : notes_) notes.clear();
  }

 private:
  std::mutex mutex_;
  std::set<std::string> texts_;
  std::array<std::vector<fairband_note>, 2> notes_;
};

class Result {
 public:
  explicit Result(Calls calls) : calls_(calls) {}

  Calls calls() const { return calls_; }
  const char* kind() const { return kind_names.at(content_.index()); }
  const Content& content() const { return content_; }
  Loans& loans() const { return loans_; }

  /// A band that is made in these buffers allocates nothing after the first time.
  Workspace& buffers() { return buffers_; }

  /// Null if it holds something else.
  const Band* band() const {
    const Band* const* const held = std::get_if<const Band*>(&content_);
    return held != nullptr ? *held : nullptr;
  }

  /// Those of a band and its test are written only when they are asked for, as bands may have to be
  /// fast.
  Notes warnings() const {
    if (band() != nullptr) return fairband::warnings(*band());
    const auto* const tested = std::get_if<Tested<TestResult>>(&content_);
    return tested != nullptr ? test_warnings(tested->band) : warnings_;
  }

  /// For its notes and its text. Those of a band or its test speak of the calls for samples.
  CSpelling spelling() const {
    const bool has_band = band() != nullptr || std::holds_alternative<Tested<TestResult>>(content_);
    return CSpelling(Calls::into_results,
                     has_band ? Pooling::by_variances : Pooling::by_assumptions);
  }

  /// That of the workspace which a study was made with, for the calls that follow the study up.
  const Progress& progress() const { return progress_; }

  void clear() {
    content_.emplace<std::monostate>();
    warnings_.clear();
    progress_ = nullptr;
    loans_.clear();
  }

  /// The band must lie in `buffers()`.
  void hold_in_place(const Band& made) {
    clear();
    content_.emplace<const Band*>(&made);
  }

  void hold(Band made) {
    own_band_ = std::move(made);
    hold_in_place(own_band_);
  }

  template <class Made>
  void hold(Made made, Notes its_warnings = {}) {
    clear();
    content_.emplace<Made>(std::move(made));
    warnings_ = std::move(its_warnings);
  }

  void hold(Study made, Notes its_warnings, Progress its_progress) {
    hold(std::move(made), std::move(its_warnings));
    progress_ = std::move(its_progress);
  }

 private:
  Calls calls_;
  Content content_;
  Notes warnings_;
  Progress progress_;
  Workspace buffers_;
  Band own_band_;  // For the designs that return their band by value.
  mutable Loans loans_;
};

}  // namespace fairband::capi

struct fairband_result : fairband::capi::Result {
  using Result::Result;
};

namespace fairband::capi {

/// Calls `make(result)`, which ends by giving it something to hold. A failure leaves it empty. It
/// is not emptied beforehand, because the call's input may be this same result.
template <class Make>
fairband_status fill(fairband_result* result, fairband_error* error, Make&& make) {
  fairband_status status = guarded(error, [&] { required(result, "result"); });
  if (status != FAIRBAND_OK) return status;
  status = guarded(error, [&] { make(*result); }, result->calls());
  if (status != FAIRBAND_OK) result->clear();
  return status;
}

[[noreturn]] inline void refuse_kind(const Result& given, const char* argument, const char* kind,
                                     const std::string& remedy) {
  misuse(FAIRBAND_WRONG_TYPE, argument,
         detail::words({" must be a result of the kind '", kind, "', but is of the kind '",
                        given.kind(), "'; ", remedy}));
}

/// What an input holds. `kind` is both the name of that argument and the kind that it must be.
template <class Wanted>
const Wanted& held_by(const fairband_result* result, const char* kind) {
  const Wanted* const held = std::get_if<Wanted>(&required(result, kind).content());
  if (held != nullptr) return *held;
  refuse_kind(*result, kind, kind, detail::words({"make a ", kind, " first"}));
}

[[noreturn]] inline void refuse_empty() {
  misuse(FAIRBAND_WRONG_TYPE, "result",
         " is empty; fill it with a fairband_make_ function, and check that call's status");
}

inline const Result& filled(const fairband_result* result) {
  if (std::holds_alternative<std::monostate>(required(result, "result").content())) refuse_empty();
  return *result;
}

/// Calls `use` with the result as the core's functions take it: a test comes after its band.
template <class Answer, class Use>
Answer with_content(const fairband_result* result, Use&& use) {
  const auto unpack = [&](const auto& held) -> Answer {
    using Held = std::decay_t<decltype(held)>;
    if constexpr (std::is_same_v<Held, std::monostate>) {
      refuse_empty();
    } else if constexpr (std::is_pointer_v<Held>) {
      return use(*held);
    } else if constexpr (is_record<Held>) {
      return use(held);
    } else {
      return use(held.band, held.findings);
    }
  };
  return std::visit(unpack, required(result, "result").content());
}

inline fairband_status result_create(fairband_result** result, fairband_error* error) {
  return guarded(error, [&] {
    required(result, "result") = nullptr;
    *result = new fairband_result(Calls::into_results);
  });
}

inline void result_destroy(fairband_result* result) { delete result; }

inline const char* result_kind(const fairband_result* result) {
  return result != nullptr ? result->kind() : kind_names[0];
}

}  // namespace fairband::capi
