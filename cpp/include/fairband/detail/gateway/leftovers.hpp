// The memory that a package keeps from one call for the next. Without it, allocating would take as
// long as the arithmetic of a small band.
#pragma once

#include <memory>
#include <utility>

#include "fairband/detail/gateway/value.hpp"
#include "fairband/workspace.hpp"

namespace fairband::detail::gateway {

/// A call takes out what it uses, since its language may make another call from within it.
class Leftovers {
 public:
  std::unique_ptr<Workspace> take_workspace() {
    return workspace_ ? std::move(workspace_) : std::make_unique<Workspace>();
  }

  /// The Value of an earlier band, or nothing.
  Value take_band() { return std::exchange(band_, {}); }

  void keep(std::unique_ptr<Workspace> workspace) {
    const Buffers& buffers = workspace->buffers;
    if (buffers.first.points() + buffers.residuals.curves.size() > most_kept) return;
    workspace_ = std::move(workspace);
  }

  /// For any result that the package has converted.
  void keep(Value result) {
    // A band that borrows its arrays is not one of ours, but a part of the caller's argument.
    if (result.kind != "band" || result.at("grid").borrowed != nullptr) return;
    if (result.at("grid").size() + result.at("maxima").size() <= most_kept)
      band_ = std::move(result);
  }

 private:
  static constexpr Index most_kept = 10'000;  // Larger arrays save no time worth their memory.

  std::unique_ptr<Workspace> workspace_;
  Value band_;
};

}  // namespace fairband::detail::gateway
