// A result as one array of 64-bit words. Its object in MATLAB holds that array and reads fields
// from it, because Octave takes longer to build a struct of them all than the core takes to make a
// band.
//
// Every item carries its name, so a result that `save` has stored opens in later releases.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <fairband/detail/gateway/value.hpp>
#include <fairband/error.hpp>
#include <string>

namespace fairband::matlab {

namespace gateway = detail::gateway;
using detail::Texts;
using gateway::Type;
using gateway::Value;
using Word = std::uint64_t;

/// The first word of a packed result. Its last byte is the version of this layout.
inline constexpr Word packed_mark = 0x66'61'69'72'62'6e'64'01;

inline std::size_t words_for(std::size_t bytes) {
  return (bytes + sizeof(Word) - 1) / sizeof(Word);
}

/// Writes a Value as words, without its labels. With a null address it only counts them.
class Packer {
 public:
  Packer(const Value& result, void* address) : words_(static_cast<Word*>(address)) {
    write_word(packed_mark);
    write(result);
  }

  std::size_t count() const { return count_; }

 private:
  void write(const Value& value) {
    write_word(static_cast<Word>(value.type) << 2 | Word{value.is_internal} << 1 |
               Word{value.is_single});
    write(value.name);
    for (const Index extent : {value.rows, value.columns, value.pages}) {
      write_word(static_cast<Word>(extent));
    }
    if (value.holds_numbers()) {
      const std::size_t width = value.is_single ? sizeof(float) : sizeof(double);
      write_bytes(value.data(), static_cast<std::size_t>(value.size()) * width);
    } else if (value.is_text()) {
      for (const std::string& text : value.texts) write(text);
    } else {
      write(value.kind);
      write_word(value.items.size());
      for (const Value& item : value.items) write(item);
    }
  }

  void write(const std::string& text) {
    write_word(text.size());
    write_bytes(text.data(), text.size());
  }

  void write_word(Word word) {
    if (words_ != nullptr) words_[count_] = word;
    ++count_;
  }

  void write_bytes(const void* bytes, std::size_t length) {
    if (words_ != nullptr && length > 0) std::memcpy(words_ + count_, bytes, length);
    count_ += words_for(length);
  }

  Word* words_;
  std::size_t count_ = 0;
};

/// It trusts no word, since they may come from a file. The Value borrows its numbers from them.
class Unpacker {
 public:
  /// The first of the `count` words is the mark.
  Unpacker(const Word* words, std::size_t count) : next_(words + 1), end_(words + count) {}

  Value read(int depth = 0) {
    constexpr int deepest = 12;  // No result comes near it.
    const Word header = read_word();
    require(depth <= deepest && header >> 2 <= static_cast<Word>(Type::table));
    Value value{static_cast<Type>(header >> 2), read_text(), (header & 2) != 0};
    value.is_single = (header & 1) != 0;
    const std::size_t size = read_extents(value);
    if (value.holds_numbers()) {
      value.borrowed = read_bytes(size * (value.is_single ? sizeof(float) : sizeof(double)));
    } else if (value.is_text()) {
      require(value.type == Type::texts || size == 1);
      for (std::size_t i = 0; i < size; ++i) value.texts.push_back(read_text());
    } else {
      require(value.type != Type::factor);
      value.kind = read_text();
      for (Word left = read_word(); left > 0; --left) value.items.push_back(read(depth + 1));
    }
    if (value.type == Type::table) check_columns(value);
    return value;
  }

 private:
  static void require(bool holds) {
    if (holds) return;
    detail::fail(ErrorCode::invalid_data, "the result is damaged; make it again from its curves");
  }

  static void check_columns(const Value& table) {
    require(!table.items.empty());
    for (const Value& column : table.items) {
      require(column.holds_numbers() && column.size() == table.rows);
    }
  }

  std::size_t bytes_left() const { return static_cast<std::size_t>(end_ - next_) * sizeof(Word); }

  /// Returns their product.
  std::size_t read_extents(Value& value) {
    double size = 1;
    for (Index* const extent : {&value.rows, &value.columns, &value.pages}) {
      const Word word = read_word();
      require(word <= bytes_left() + 1);
      *extent = static_cast<Index>(word);
      size *= static_cast<double>(word);
    }
    require(size <= static_cast<double>(bytes_left()));
    return static_cast<std::size_t>(size);
  }

  const void* read_bytes(std::size_t count) {
    require(count <= bytes_left());
    const Word* const start = next_;
    next_ += words_for(count);
    return start;
  }

  Word read_word() { return *static_cast<const Word*>(read_bytes(sizeof(Word))); }

  std::string read_text() {
    const auto length = static_cast<std::size_t>(read_word());
    return {static_cast<const char*>(read_bytes(length)), length};
  }

  const Word* next_;
  const Word* end_;
};

}  // namespace fairband::matlab
