// The one table of options. Python's keywords and the command line's flags come from it.
#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>

#include "convert.hpp"
#include "fairband/options.hpp"

namespace fairband::bindings {
namespace {

/// Calls `row(keyword, field, metavar, help)` for each option. One without help is another form of
/// the keyword before it, which Python tells apart by type.
template <class Row>
void each_option(Row&& row) {
  row("confidence_level", &Options::confidence_level, "LEVEL", "default 0.95");
  row("intervals", &Options::intervals, "N",
      "how many share the error rate (default 4), or their knots: 0,15,85,100");
  row("knots", &Options::knots, "", "");
  row("shares", &Options::shares, "LIST", "a weight for each interval: 1,2,1");
  row("shape", &Options::shape, "", "of the critical values");
  row("alternative", &Options::alternative, "", "default two-sided");
  row("dist", &Options::dist, "", "default student");
  row("law", &Options::law, "", "");
  row("roughness", &Options::roughness, "", "its estimator (default central)");
  row("known_roughness", &Options::known_roughness, "", "");
  row("fragments", &Options::fragments, "", "how to treat missing cells (default local)");
  row("min_count", &Options::min_count, "N", "curves that a point needs (default 5)");
  row("method", &Options::method, "NAME", "%(choices)s (default fair)");
  row("n_resamples", &Options::n_resamples, "N", "for resampling (default 10000)");
  row("seed", &Options::seed, "SEED", "for resampling");
  row("skew", &Options::skew, "", "bend the limits for skewed curves (default: only warn of skew)");
}

/// Declared only for the type of a field's value, without its std::optional.
template <class Value>
Value value_of(Value Options::*);
template <class Value>
Value value_of(std::optional<Value> Options::*);

template <class Value>
constexpr const char* kind_of() {
  if (std::is_enum_v<Value>) return "choice";
  if (std::is_same_v<Value, bool>) return "flag";
  if (std::is_same_v<Value, Vector>) return "vector";
  if (std::is_same_v<Value, AnyLaw>) return "law";
  if (std::is_floating_point_v<Value>) return "number";
  return std::is_signed_v<Value> ? "count" : "seed";
}

}  // namespace

Options options_of(const py::dict& given) {
  Options options;
  for (const auto& item : given) {
    const auto key = item.first.cast<std::string>();
    bool known = false;
    each_option([&](const char* name, auto field, const char*, const char*) {
      if (key != name) return;
      options.*field = imported<decltype(value_of(field))>(item.second, name);
      known = true;
    });
    if (!known) throw py::type_error("unknown option '" + key + "'");
  }
  return options;
}

void bind_options(py::module_& core) {
  py::dict options;
  each_option([&](const char* name, auto field, const char* metavar, const char* help) {
    using Value = decltype(value_of(field));
    py::list choices;
    for (const auto choice : detail::names<Value>) choices.append(choice);
    options[name] = py::make_tuple(kind_of<Value>(), py::tuple(choices), metavar, help);
  });
  core.attr("options") = options;

  py::dict methods;
  for (const detail::ability::Row& row : detail::ability::table) {
    py::list abilities;
    for (std::size_t i = 0; i < detail::ability::spellings.size(); ++i) {
      if ((row.bits >> i & 1U) != 0) abilities.append(detail::ability::spellings[i]);
    }
    methods[py::cast(row.name)] = py::tuple(abilities);
  }
  core.attr("methods") = methods;
}

}  // namespace fairband::bindings
