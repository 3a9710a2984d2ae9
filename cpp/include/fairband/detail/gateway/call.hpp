// One call in progress: the arguments that it has yet to read, and the warnings that it has earned.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

#include "fairband/detail/gateway/language.hpp"
#include "fairband/detail/gateway/records.hpp"
#include "fairband/plan.hpp"
#include "fairband/text/advice.hpp"

namespace fairband::detail::gateway {

/// -1 stands for a thread on each processor.
inline Index thread_count(Index workers) {
  return workers == -1 ? std::max<Index>(std::thread::hardware_concurrency(), 1) : workers;
}

/// An exact test has a fixed seed instead, so that the same data give the same answer.
inline bool needs_fresh_seed(const Options& options) {
  return resamples(options.method) && !has(options.method, ability::exact) && !options.seed;
}

/// Sets the option that `given` names. False if there is none of that name.
inline bool set_option(const Value& given, Index points, Options& options) {
  if (given.name == "intervals" && given.is_numeric() && given.size() > 1) {
    options.knots = vector_of(given);
    return true;
  }
  if (given.name == "roughness" && given.is_numeric()) {
    options.known_roughness = curve_of(given, points);
    return true;
  }
  bool is_known = false;
  each_field(options, [&](const Field& field, auto& member) {
    using Member = std::decay_t<decltype(member)>;
    if constexpr (!std::is_same_v<Member, AnyLaw>) {
      const bool is_other_form = *field.help == '\0';
      if (is_other_form || given.name != keyword_of(field.name)) return;
      member = imported<Member>(given);
      is_known = true;
    }
  });
  return is_known;
}

inline Texts option_keywords() {
  Texts keywords;
  const Options defaults;
  each_field(defaults, [&](const Field& field, const auto& /*member*/) {
    if (*field.help != '\0') keywords.push_back(keyword_of(field.name));
  });
  return keywords;
}

class Call {
 public:
  /// `arguments` is a record. An argument that is nothing counts as not given.
  Call(std::string_view function, Value arguments, Language& language)
      : function_(function), arguments_(std::move(arguments)), language_(language) {
    known_.reserve(8);
    for (const Value& argument : arguments_.items) {
      if (argument.name.empty()) {
        fail(ErrorCode::invalid_option, mark::function(function_), " got one argument too many, ",
             description(argument), "; give each option with its name");
      }
      const auto is_namesake = [&](const Value& other) {
        return other.name == argument.name && other.type != Type::nothing;
      };
      if (std::count_if(arguments_.items.begin(), arguments_.items.end(), is_namesake) > 1) {
        fail(ErrorCode::invalid_option, mark::option(plain(argument.name)),
             " is given twice; keep one");
      }
    }
  }

  Language& language() const { return language_; }
  Workspace& workspace() const { return language_.workspace(); }
  const Heartbeat& heartbeat() const { return workspace().heartbeat; }

  /// Null if it was not given. The name must outlive the call.
  Value* optional(std::string_view name) {
    if (!is_known(name)) known_.push_back(name);
    for (Value& argument : arguments_.items) {
      if (argument.name == name && argument.type != Type::nothing) return &argument;
    }
    return nullptr;
  }

  Value& required(std::string_view name) {
    Value* const found = optional(name);
    if (found != nullptr) return *found;
    fail(ErrorCode::invalid_option, mark::function(function_), " needs ", mark::option(name),
         ", which is missing or empty");
  }

  template <class Wanted>
  std::optional<Wanted> optional_as(std::string_view name) {
    const Value* const found = optional(name);
    if (found == nullptr) return std::nullopt;
    return imported<Wanted>(*found);
  }

  /// The arguments that nobody has asked for, as a record.
  Value rest() const {
    Value others{Type::record};
    for (const Value& argument : arguments_.items) {
      if (!is_known(argument.name) && argument.type != Type::nothing)
        others.items.push_back(argument);
    }
    return others;
  }

  /// For a function without the options of a band, once it has read its arguments.
  void refuse_rest() const {
    const Value others = rest();
    if (!others.items.empty()) refuse_unknown(others.items[0].name, {});
  }

  /// Each of the `given` must be an option of a band.
  Plan plan_from(const Value& given, Vector grid, Method default_method = Method::fair) const {
    Options options;
    options.method = default_method;
    for (const Value& option : given.items) {
      if (!set_option(option, grid.size(), options)) refuse_unknown(option.name, option_keywords());
    }
    if (options.workers) options.workers = thread_count(*options.workers);
    if (needs_fresh_seed(options)) options.seed = language_.fresh_seed();
    return Plan(std::move(grid), std::move(options));
  }

  /// Takes the rest for options. So a function reads all its own arguments first.
  Plan plan(Vector grid) const { return plan_from(rest(), std::move(grid)); }

  void warn(const Notes& notes) { warnings_.insert(warnings_.end(), notes.begin(), notes.end()); }
  const Notes& warnings() const { return warnings_; }

 private:
  bool is_known(std::string_view name) const {
    return std::find(known_.begin(), known_.end(), name) != known_.end();
  }

  [[noreturn]] void refuse_unknown(const std::string& name, Texts choices) const {
    choices.insert(choices.begin(), known_.begin(), known_.end());
    choices.erase(std::remove(choices.begin(), choices.end(), "result"), choices.end());
    fail(ErrorCode::invalid_option, mark::function(function_), " has no option '", shortened(name),
         "'; it takes ", choices.empty() ? "none" : joined_by_and(choices));
  }

  std::string_view function_;
  Value arguments_;
  Language& language_;
  std::vector<std::string_view> known_;
  Notes warnings_;
};

}  // namespace fairband::detail::gateway
