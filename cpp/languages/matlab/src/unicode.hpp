// The core's text is UTF-8, and so is Octave's. MATLAB's is UTF-16.
#pragma once

#include <cstddef>
#include <fairband/detail/text/characters.hpp>
#include <string>

namespace fairband::matlab {

inline void append_utf8(char32_t code, std::string& text) {
  constexpr unsigned char first_byte[] = {0x00, 0xC0, 0xE0, 0xF0};
  const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);  // Bytes of 6 bits each.
  text += static_cast<char>(first_byte[more] | code >> (6 * more));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

/// Of `count` units that lie `stride` apart, as a row of a character matrix does.
template <class Unit>
std::string to_utf8(const Unit* units, std::size_t count, std::size_t stride = 1) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) {
    if constexpr (sizeof(Unit) == 1) {
      text += static_cast<char>(units[i * stride]);
    } else {
      char32_t code = units[i * stride];
      const char32_t next = i + 1 < count ? units[(i + 1) * stride] : 0;
      const bool is_surrogate_pair = (code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00;
      if (is_surrogate_pair) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
        ++i;
      }
      append_utf8(code, text);
    }
  }
  return text;
}

/// Returns the number of units. With a null `units` it only counts them.
template <class Unit>
std::size_t from_utf8(const std::string& text, Unit* units) {
  std::size_t count = 0;
  const auto put = [&](char32_t unit) {
    if (units != nullptr) units[count] = static_cast<Unit>(unit);
    ++count;
  };
  if constexpr (sizeof(Unit) == 1) {
    for (const char byte : text) put(static_cast<unsigned char>(byte));
  } else {
    for (std::size_t at = 0; at < text.size();) {
      const detail::Character next = detail::character_at(text, at);
      at += next.bytes;
      if (next.code < 0x10000) {
        put(next.code);
      } else {
        put(0xD800 | (next.code - 0x10000) >> 10);
        put(0xDC00 | (next.code & 0x3FF));
      }
    }
  }
  return count;
}

}  // namespace fairband::matlab
