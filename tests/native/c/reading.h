/* Short ways to read a result, for tests. A read that fails is a failed check. */
#ifndef FAIRBAND_TESTS_READING_H
#define FAIRBAND_TESTS_READING_H

#include "check.h"

static fairband_error error;

#define SUCCEEDS(call) record((call) == FAIRBAND_OK, error.message, __LINE__)

#define REFUSES(call, status, text) refuses(fairband_##call, FAIRBAND_##status, (text), __LINE__)
#define MISSES(call, name) REFUSES(call, NULL_POINTER, name " must not be NULL")

static inline void refuses(fairband_status got, fairband_status want, const char* text, int line) {
  record(got == want && strstr(error.message, text) != NULL, error.message, line);
  strcpy(error.message, "no message was written");
}

static inline fairband_result* new_result(void) {
  fairband_result* result = NULL;
  if (fairband_result_create(&result, NULL) != FAIRBAND_OK) abort();
  return result;
}

static inline fairband_workspace* new_workspace(size_t points, fairband_options options) {
  fairband_workspace* workspace = NULL;
  if (fairband_workspace_create(NULL, points, &options, &workspace, NULL) != FAIRBAND_OK) abort();
  return workspace;
}

static inline int is_kind(const fairband_result* result, const char* kind) {
  return strcmp(fairband_result_kind(result), kind) == 0;
}

static inline fairband_field field(const fairband_result* result, const char* name) {
  fairband_field found = {0};
  SUCCEEDS(fairband_result_field(result, name, &found, &error));
  return found;
}

static inline double number(const fairband_result* result, const char* name) {
  double found = NAN;
  SUCCEEDS(fairband_result_number(result, name, &found, &error));
  return found;
}

static inline int has_text(const fairband_result* result, const char* name, const char* wanted) {
  const char* found = "";
  SUCCEEDS(fairband_result_text(result, name, &found, &error));
  return strcmp(found, wanted) == 0;
}

static inline int has_numbers(const fairband_result* result, const char* name, const double* wanted,
                              size_t length, double tolerance) {
  double* const found = calloc(length, sizeof(double));
  SUCCEEDS(fairband_result_numbers(result, name, found, length, &error));
  const int is_close = all_close(found, wanted, length, tolerance);
  free(found);
  return is_close;
}

/* The text of the warning with this code, or "". */
static inline const char* warning(const fairband_result* result, const char* code) {
  const fairband_note* notes = NULL;
  size_t count = 0;
  SUCCEEDS(fairband_result_warnings(result, &notes, &count, &error));
  for (size_t i = 0; i < count; ++i) {
    if (strcmp(notes[i].code, code) == 0) return notes[i].text;
  }
  return "";
}

static inline const char* summary(const fairband_result* result) {
  const char* text = "";
  SUCCEEDS(fairband_result_summary(result, NULL, FAIRBAND_DEFAULT, &text, &error));
  return text;
}

#endif
