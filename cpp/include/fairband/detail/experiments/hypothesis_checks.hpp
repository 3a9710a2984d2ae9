// The refusals of a hypothesis that the subjects cannot test, each with its cause and its remedy.
#pragma once

#include <string>

#include "fairband/detail/estimates/estimate.hpp"
#include "fairband/detail/experiments/between_model.hpp"
#include "fairband/detail/experiments/hypothesis.hpp"
#include "fairband/detail/experiments/responses.hpp"

namespace fairband::detail {

class HypothesisChecks {
 public:
  /// `name` is what messages call the hypothesis, such as "the effect group".
  HypothesisChecks(const std::string& name, const Hypothesis& hypothesis,
                   const Responses& responses, const Attendance& attendance)
      : name_(name), hypothesis_(hypothesis), responses_(responses), attendance_(attendance) {}

  /// Refuses what needs no model to be judged.
  void check_dimensions() const {
    if (hypothesis_.law_q() > max_contrasts) {
      fail(ErrorCode::unsupported, name_, " has ", hypothesis_.law_q(),
           " contrasts, past the limit of ", max_contrasts, "; use ", helpful_assumption(),
           "or fewer levels or components");
    }
    if (attendance_.present.empty()) {
      fail(ErrorCode::too_little_data, "no subject has all the curves that ", name_,
           " needs; look for a condition that is misspelt, or has no values");
    }
  }

  /// Judges the model of all the subjects that are present. `determined` says whether they
  /// determine the contrasts, and `df` is what they leave for the residuals.
  void check_model(const Cells& cells, const CellWeights& whole, bool keeps_cells_apart,
                   bool determined, double df) const {
    if (!determined) {
      for (Index g = 0; g < cells.count(); ++g) {
        if (whole.counts[g] == 0 && cells.is_tested(g)) refuse_cell(cells, g, 0);
      }
      refuse_size();
    }
    if (keeps_cells_apart) {
      for (Index g = 0; g < cells.count(); ++g) {
        const double count = whole.counts[g];
        if (whole.involves(g) && count < fewest_for_own_covariance) refuse_cell(cells, g, count);
      }
    }
    if (df < hypothesis_.needed_df()) refuse_size();
  }

  /// Says why the estimate has no usable point. `lacks_df` says whether too few df are the cause.
  [[noreturn]] void refuse_unusable(const Estimate& estimate, bool lacks_df) const {
    if (lacks_df) {
      refuse_size(attendance_.complete ? " (or for their smallest group)"
                                       : ", since few of them have values at any one point");
    }
    if (some(estimate.status, equal_to(no_spread))) {
      fail(ErrorCode::too_little_data, name_, " has no usable point: ", why_no_spread());
    }
    const NotePiece min_count = mark::option("min_count");
    fail(ErrorCode::too_little_data, name_, " has no usable point: none is covered by ", min_count,
         " subjects of each cell; lower ", min_count, " (default ", default_min_count,
         ") or use a coarser grid");
  }

 private:
  static constexpr double fewest_for_own_covariance = 3;

  [[noreturn]] void refuse_cell(const Cells& cells, Index cell, double count) const {
    const Note remedy =
        count == 0 ? phrase({"; drop that level, or the condition that they lack"})
                   : phrase({", but a covariance of their own needs ", fewest_for_own_covariance,
                             "; use ", mark::flag("equal_var", true), ", or merge levels"});
    fail(ErrorCode::too_little_data, name_, " rests on ", count,
         count == 1 ? " subject with " : " subjects with ", cells.label_of(cell),
         attendance_.left_out.empty() ? "" : " and all the curves that it needs", remedy);
  }

  /// `detail` says which of the subjects are too few.
  [[noreturn]] void refuse_size(const char* detail = "") const {
    const Index contrasts = hypothesis_.size();
    const Index subjects = size_of(attendance_.present);
    fail(ErrorCode::too_little_data, name_, " has ", contrasts,
         contrasts == 1 ? " contrast" : " contrasts", ", too many for its ", subjects,
         subjects == 1 ? " subject" : " subjects",
         attendance_.left_out.empty() ? "" : " with all the curves that it needs", detail, "; use ",
         helpful_assumption(), "more subjects, or fewer levels, components or covariates");
  }

  /// An assumption under which fewer subjects would do, as the first item of a list of remedies.
  Note helpful_assumption() const {
    const bool could_stack = hypothesis_.stacked == 1 && responses_.contrasts > 1;
    if (could_stack) return phrase({mark::choice("sphericity", "adjust"), ", "});
    if (hypothesis_.separate) return phrase({mark::flag("equal_var", true), ", "});
    return {};
  }

  Note why_no_spread() const {
    const bool several_components = hypothesis_.responses > responses_.contrasts;
    if (several_components) {
      return phrase({"the components are linearly dependent, or one does not vary; leave one out"});
    }
    if (hypothesis_.responses > 1) {
      return phrase(
          {"its contrasts are linearly dependent, as when two conditions hold the same "
           "curves; leave one out"});
    }
    if (hypothesis_.separate && hypothesis_.between > 1) {
      return phrase(
          {"the curves of some cells are identical; use ", mark::flag("equal_var", true)});
    }
    return phrase({"the curves are identical, or fit the model exactly"});
  }

  const std::string& name_;
  const Hypothesis& hypothesis_;
  const Responses& responses_;
  const Attendance& attendance_;
};

}  // namespace fairband::detail
