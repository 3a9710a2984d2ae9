// What the gateway asks of the language that calls it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "fairband/detail/gateway/leftovers.hpp"

namespace fairband::detail::gateway {

/// The core has a field for each form of an option, where these languages, like Python, have one
/// keyword for both.
inline std::string keyword_of(const std::string& field) {
  if (field == "seed") return "rng";
  if (field == "law") return "dist";
  if (field == "knots") return "intervals";
  if (field == "known_roughness") return "roughness";
  return field;
}

/// One object serves one call. It counts from 1, and names curves and subjects by their labels. A
/// package overrides how settings are written.
class Language : public Spelling {
 public:
  explicit Language(Leftovers& leftovers)
      : leftovers_(leftovers), workspace_(leftovers.take_workspace()) {
    workspace_->heartbeat = [this] { check_interrupt(); };
  }

  Language(const Language&) = delete;
  Language& operator=(const Language&) = delete;
  ~Language() override { leftovers_.keep(std::move(workspace_)); }

  Leftovers& leftovers() { return leftovers_; }
  Workspace& workspace() { return *workspace_; }

  /// A draw from the language's own generator, so that its way of seeding works.
  virtual std::uint64_t fresh_seed() const = 0;

  /// Called now and then during long work. To stop that, it throws anything but a std::exception.
  virtual void check_interrupt() const {}

  /// Whether a person sees the console, so that long work shows a progress bar unasked.
  virtual bool is_watched() const { return false; }

  /// Writes a progress bar's text to the console at once. It must neither throw nor jump.
  virtual void print(const char* text) const = 0;

  /// True if it takes a new band without the derived fields, and adds those when one is read.
  virtual bool completes_bands_later() const { return false; }

  /// Several numbers as the user would type them, given as in "1, 2, 3".
  virtual std::string vector(const std::string& numbers) const = 0;

  std::string option(const std::string& name) const override { return keyword_of(name); }

  std::string function(const std::string& name) const override {
    if (name == "pairwise_tests") return "pairwise";  // One function gives bands and tests.
    return name == "fragment_covariance" ? "Python's " + name : name;  // No package offers it.
  }

  std::string index(std::ptrdiff_t position) const override { return std::to_string(position + 1); }

  std::string curve(const std::string& sample, std::ptrdiff_t row) const override {
    const std::string label = quoted(sample == "x" ? x_labels : y_labels, row);
    const bool says_more = !label.empty() && label != "'" + index(row) + "'";
    return Spelling::curve(sample, row) + (says_more ? " (" + label + ")" : "");
  }

  std::string subject(std::ptrdiff_t number) const override {
    const std::string label = quoted(subject_labels, number);
    return label.empty() ? Spelling::subject(number) : "subject " + label;
  }

  Texts x_labels, y_labels, subject_labels;  ///< The call fills in those that it knows.

 private:
  static std::string quoted(const Texts& labels, std::ptrdiff_t position) {
    const auto at = static_cast<std::size_t>(position);
    return at < labels.size() ? words({"'", shortened(labels[at]), "'"}) : "";
  }

  Leftovers& leftovers_;
  std::unique_ptr<Workspace> workspace_;
};

}  // namespace fairband::detail::gateway
