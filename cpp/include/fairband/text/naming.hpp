// What a user calls the parts of a result.
#pragma once

#include <string>
#include <vector>

#include "fairband/record.hpp"

namespace fairband {

/// Each may be left empty. All of it is taken as plain text, and escaped where it is shown.
struct Naming {
  std::string grid{};     ///< Such as "percent of the cycle".
  std::string subject{};  ///< What a band is for, in its paragraph: "the mean knee angle".
  /// The two groups of a difference, first minus second; or y and x of a slope or a correlation.
  std::vector<std::string> groups{};
  /// The user's own law. Give it also for a stored band that has lost that law, so that its summary
  /// does not name Band::dist instead.
  std::string law{};
};

template <>
struct RecordOf<Naming> {
  template <class Self, class Visit>
  static void fields(Self& naming, Visit&& visit) {
    visit(Field("grid"), naming.grid);
    visit(Field("subject"), naming.subject);
    visit(Field("groups"), naming.groups);
    visit(Field("law"), naming.law);
  }
};

}  // namespace fairband
