// The parsed tree behind Toml. Having our own keeps toml++, which is slow to compile, in one file.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace bc100::formats {

struct TomlNode {
  struct Table {};
  struct Array {};
  struct Date {};

  std::variant<Table, Array, Date, bool, int64_t, double, std::string> value;
  std::shared_ptr<const std::string> file;
  std::size_t line = 1;
  std::string key;  ///< An array's elements have the array's key. The root has none.
  std::vector<std::shared_ptr<TomlNode>> children;
  std::vector<std::string> known_keys;
};

/// Throws InputError on bad syntax, or nesting deeper than kMaxTomlDepth.
std::shared_ptr<TomlNode> ParseTomlTree(std::string_view text, const std::string& file);

}  // namespace bc100::formats
