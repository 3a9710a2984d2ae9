// The calls that give a result's notes, its summary and its paragraph. The core writes them all.
#pragma once

#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "fairband/text.hpp"
#include "result.hpp"

namespace fairband::capi {

inline Naming naming_of(const fairband_naming* pointer) {
  Naming naming;
  if (pointer == nullptr) return naming;
  const fairband_naming given = current_form(pointer, "naming");
  naming.grid = optional_text(given.grid);
  naming.subject = optional_text(given.subject);
  if (given.first_group != nullptr || given.second_group != nullptr) {
    naming.groups = {text_of(given.first_group, "beside the second, naming.first_group"),
                     text_of(given.second_group, "beside the first, naming.second_group")};
  }
  return naming;
}

inline Notes notes_of(const Result& result, Loans::Topic topic) {
  if (topic == Loans::warnings) return result.warnings();
  return result.band() != nullptr ? remarks(*result.band()) : Notes();
}

inline fairband_status lend_notes(Loans::Topic topic, const fairband_result* result,
                                  const fairband_note** notes, size_t* count,
                                  fairband_error* error) {
  return guarded(error, [&] {
    Loans& loans = filled(result).loans();
    required(notes, "notes");
    required(count, "count");
    std::vector<fairband_note> spelled;
    for (const Note& note : notes_of(*result, topic)) {
      spelled.push_back({loans.keep(note.code), loans.keep(note.text(result->spelling()))});
    }
    const std::vector<fairband_note>& kept = loans.keep(topic, std::move(spelled));
    *notes = kept.data();
    *count = kept.size();
  });
}

inline fairband_status result_warnings(const fairband_result* result, const fairband_note** notes,
                                       size_t* count, fairband_error* error) {
  return lend_notes(Loans::warnings, result, notes, count, error);
}

inline fairband_status result_remarks(const fairband_result* result, const fairband_note** notes,
                                      size_t* count, fairband_error* error) {
  return lend_notes(Loans::remarks, result, notes, count, error);
}

/// As with_content, for a result that the core has words for.
template <class Words, class Write>
Words with_findings(const fairband_result* result, Write&& write) {
  return with_content<Words>(result, [&](const auto& first, const auto&... rest) -> Words {
    if constexpr (std::is_same_v<decltype(first), const PreparedCurves&>) {
      misuse(FAIRBAND_WRONG_TYPE, "result",
             " holds curves, which have no summary or paragraph; make a band of them first");
    } else {
      return write(first, rest...);
    }
  });
}

FAIRBAND_COLD inline fairband_status result_summary(const fairband_result* result,
                                                    const fairband_naming* naming, int32_t format,
                                                    const char** text, fairband_error* error) {
  return guarded(error, [&] {
    if (format < FAIRBAND_DEFAULT || format > FAIRBAND_FORMAT_HTML) {
      detail::fail(ErrorCode::invalid_option,
                   "format must be FAIRBAND_FORMAT_TEXT or FAIRBAND_FORMAT_HTML, got ", format);
    }
    const Naming names = naming_of(naming);
    const auto layout = with_findings<Summary>(
        result, [&](const auto&... parts) { return summary(parts..., names, result->spelling()); });
    required(text, "text") =
        result->loans().keep(format == FAIRBAND_FORMAT_HTML ? layout.html() : layout.text());
  });
}

FAIRBAND_COLD inline fairband_status result_paragraph(const fairband_result* result,
                                                      const fairband_naming* naming,
                                                      const char** text, fairband_error* error) {
  return guarded(error, [&] {
    const Naming names = naming_of(naming);
    auto written = with_findings<std::string>(result, [&](const auto&... parts) {
      return paragraph(parts..., names, result->spelling());
    });
    required(text, "text") = result->loans().keep(std::move(written));
  });
}

}  // namespace fairband::capi
