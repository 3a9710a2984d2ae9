// The sizes that a caller may state for the structs that can grow.
#pragma once

#include <cstddef>

#include "fairband.h"

namespace fairband::capi {

/// Where a struct ended in the release that brought it. These stay when fields are added.
template <class Struct>
inline constexpr std::size_t first_size = 0;
template <>
inline constexpr std::size_t first_size<fairband_options> =
    offsetof(fairband_options, method) + sizeof(fairband_options::method);
template <>
inline constexpr std::size_t first_size<fairband_band> =
    offsetof(fairband_band, dropped) + sizeof(fairband_band::dropped);
template <>
inline constexpr std::size_t first_size<fairband_variables> =
    offsetof(fairband_variables, subject) + sizeof(void*);
template <>
inline constexpr std::size_t first_size<fairband_effect> =
    offsetof(fairband_effect, doubts) + sizeof(fairband_effect::doubts);
template <>
inline constexpr std::size_t first_size<fairband_naming> =
    offsetof(fairband_naming, second_group) + sizeof(void*);
template <>
inline constexpr std::size_t first_size<fairband_labels> =
    offsetof(fairband_labels, components_length) + sizeof(fairband_labels::components_length);
template <>
inline constexpr std::size_t first_size<fairband_comparisons> =
    offsetof(fairband_comparisons, consecutive) + sizeof(fairband_comparisons::consecutive);
template <>
inline constexpr std::size_t first_size<fairband_scenario> =
    offsetof(fairband_scenario, assumptions) + sizeof(fairband_scenario::assumptions);

/// No release will outgrow this, so a larger size comes from a struct that was never initialised.
inline constexpr std::size_t largest_size = 1024;

template <class Struct>
constexpr bool is_plausible_size(std::size_t size) {
  return size >= first_size<Struct> && size <= largest_size && size % alignof(Struct) == 0;
}

}  // namespace fairband::capi
