// Holds options against the table of abilities, and says why a request is refused.
#pragma once

#include <array>
#include <optional>

#include "fairband/options.hpp"

namespace fairband {
namespace detail {

inline bool asks_for(const Options& options, ability::Kind kind) {
  switch (kind) {
    case ability::draws:
      return options.n_resamples || options.seed || options.workers;
    case ability::law:
      return options.dist || options.law;
    case ability::other_laws:
      return options.law || options.dist.value_or(Dist::student) != Dist::student;
    case ability::roughness:
      return options.roughness || options.known_roughness.size() > 0;
    case ability::one_sided:
      return options.alternative != Alternative::two_sided;
    case ability::intervals:
      return options.intervals.value_or(1) > 1 || options.knots.size() > 2 || options.shape;
    case ability::shares:
      return options.shares.size() > 0;
    case ability::lines:
      return options.shape == Shape::linear;
    case ability::steps:
      return options.shape == Shape::step;
    case ability::paper:
      return options.fragments == Fragments::paper;
    case ability::bending:
      return options.skew == true;
    case ability::ignore_skew:
      return options.skew == false;
    case ability::min_count:
      return options.min_count.has_value();
    case ability::tight:
      return options.tight == true;
    default:  // No option asks for the others.
      return false;
  }
}

/// The requests that depend on the method, in the order in which they are refused.
inline constexpr std::array requests_to_methods = {
    ability::draws, ability::law,       ability::other_laws, ability::roughness,
    ability::paper, ability::one_sided, ability::shares,     ability::intervals,
    ability::lines, ability::steps,     ability::tight};

/// The first request that the options' own method cannot honour.
inline std::optional<ability::Kind> refused_by_method(const Options& options) {
  for (const ability::Kind kind : requests_to_methods) {
    if (!has(options.method, kind) && asks_for(options, kind)) return kind;
  }
  return std::nullopt;
}

/// The first request of the options that is in the set.
inline std::optional<ability::Kind> first_request(const Options& options, ability::Set among) {
  if (among.empty()) return std::nullopt;
  for (unsigned number = 0; number < ability::spellings.size(); ++number) {
    const auto kind = static_cast<ability::Kind>(number);
    if (among.has(kind) && asks_for(options, kind)) return kind;
  }
  return std::nullopt;
}

/// The name of an option for draws that was given.
inline const char* option_for_draws(const Options& options) {
  if (options.n_resamples) return "n_resamples";
  return options.seed ? "seed" : "workers";
}

/// The options that make a request, in words.
inline Note request_words(const Options& options, ability::Kind kind) {
  switch (kind) {
    case ability::draws:
      return phrase({mark::option(option_for_draws(options)), ", as it draws nothing"});
    case ability::law:
      return phrase({mark::option("dist")});
    case ability::other_laws:
      return phrase({"a ", mark::option("dist"), " other than 'student'"});
    case ability::one_sided:
      return phrase({"a one-sided alternative"});
    case ability::shares:
      return phrase({mark::option("shares"), ", as it gives no local guarantee"});
    case ability::intervals:
      if (options.shape) return phrase({mark::option("shape")});
      return phrase(
          {"more than one of ", mark::option("intervals"), ", as it gives no local guarantee"});
    case ability::lines:
      return phrase({mark::choice("shape", Shape::linear)});
    case ability::steps:
      return phrase({mark::choice("shape", Shape::step)});
    case ability::paper:
      return phrase({mark::choice("fragments", Fragments::paper)});
    case ability::bending:
      return phrase({mark::flag("skew", true)});
    case ability::tight:
      return phrase({mark::flag("tight", true), ", as no intervals share its level"});
    default:  // The others are named as their options are.
      return phrase({mark::option(ability::spellings.at(kind))});
  }
}

/// A request that an analysis refuses, with the reason and the remedy.
inline Note refusal_words(const Options& options, Analysis analysis, ability::Kind kind) {
  const Note request = request_words(options, kind);
  if (analysis == Analysis::permutation_test) {
    return phrase({request,
                   ", which bends the limits of a band; leave that out, or make a band by ",
                   mark::method(Method::fair)});
  }
  if (analysis == Analysis::normality_test) return phrase({request, "; leave that out"});
  switch (kind) {
    case ability::paper:
      return phrase(
          {request, ", which is for means of curves and their differences; leave that out"});
    case ability::bending:
      if (analysis != Analysis::prediction_band) {
        return phrase({request, ", which is for means and their differences; transform skewed ",
                       "curves first"});
      }
      return phrase({request, ", which is for means and their differences; for skewed curves use ",
                     mark::method(Method::conformal)});
    case ability::other_laws:
      return phrase({mark::option("dist"), ", as its law follows from the design; leave that out"});
    case ability::one_sided:
      return phrase({request, ", as an F test has no side; leave that out"});
    case ability::min_count:
      return phrase({request, ", as it sees no curves; leave that out"});
    default:
      return phrase({request, "; leave that out"});
  }
}

[[noreturn]] inline void refuse_method(Method method, Analysis analysis) {
  const NotePiece remedy = mark::method(Method::fair);
  if (row_of(analysis).method_needs == ability::exact) {
    fail(ErrorCode::unsupported, mark::function(name_of(analysis)), " rearranges the data, so it ",
         "cannot honour ", mark::method(method), "; use ", mark::method(Method::permutation));
  }
  if (method == Method::permutation) {
    fail(ErrorCode::unsupported, mark::method(method), " gives a test and no band; use ", remedy,
         ", or for the test ", mark::function("permutation_test"), " or ", mark::function("anova"));
  }
  if (analysis == Analysis::accumulator) {
    fail(ErrorCode::unsupported, mark::method(method),
         " needs the curves themselves in memory, and moments do not keep them; use ", remedy);
  }
  const char* reason = "rests on no law";
  const ability::Kind needed = row_of(analysis).method_needs;
  if (needed != ability::law && needed != ability::effects) {
    reason =
        has(method, ability::means) ? "is for means and their differences" : "is for prediction";
  }
  fail(ErrorCode::unsupported, mark::function(name_of(analysis)), " cannot honour ",
       mark::method(method), ", which ", reason, "; use ", remedy);
}

/// A Plan makes this check once, so that it need not know the analysis.
inline void check_honoured(const Options& options) {
  if (const auto kind = refused_by_method(options)) {
    fail(ErrorCode::unsupported, mark::method(options.method), " cannot honour ",
         request_words(options, *kind), "; leave that out or choose another method");
  }
}

/// Every analysis starts with this check of its plan's options.
inline void check_honoured(const Options& options, Analysis analysis) {
  const ability::AnalysisRow& row = row_of(analysis);
  if (!has(options.method, row.method_needs)) refuse_method(options.method, analysis);
  if (const auto kind = first_request(options, row.refuses)) {
    fail(ErrorCode::unsupported, mark::function(row.name), " cannot honour ",
         refusal_words(options, analysis, *kind));
  }
}

}  // namespace detail

/// Whether the analysis and the options' method do all that the options ask. An option that would
/// be accepted, but changes nothing, is not honoured. Front ends offer only what passes this.
inline bool honours(Analysis analysis, const Options& options) {
  const detail::ability::AnalysisRow& row = detail::row_of(analysis);
  if (!detail::has(options.method, row.method_needs)) return false;
  if (detail::refused_by_method(options)) return false;
  return !detail::first_request(options, row.refuses) &&
         !detail::first_request(options, row.ignores);
}

}  // namespace fairband
