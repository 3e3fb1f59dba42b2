#include "formats/toml_node.h"

#include <toml++/toml.h>

#include <algorithm>

#include "formats/input_error.h"
#include "formats/strings.h"
#include "formats/toml.h"

namespace bc100::formats {
namespace {

[[noreturn]] void FailTooDeep(const std::string& file, std::size_t line) {
  throw InputError(file, line,
                   "is nested deeper than the limit of " + std::to_string(kMaxTomlDepth) + " levels");
}

/// toml++ limits nested brackets but recurses without limit over a key like a.b.c, so stop those beforehand.
void RejectEndlessKeys(std::string_view text, const std::string& file) {
  constexpr std::size_t kMostDots = 256;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = Trim(TakeLine(text));
    const bool has_key = line.find('=') != std::string_view::npos || line.starts_with('[');
    if (!has_key || line.starts_with('#')) continue;
    std::size_t dots = 0;
    bool quoted = false;
    for (const char letter : line) {
      quoted = quoted || letter == '"' || letter == '\'';  // A quoted key can hold a comma.
      if (letter == ',' && !quoted) dots = 0;
      if (letter == '.' && ++dots > kMostDots) FailTooDeep(file, number);
    }
  }
}

std::shared_ptr<TomlNode> Convert(const toml::node& source, std::string_view key,
                                  const std::shared_ptr<const std::string>& file, std::size_t depth) {
  auto node = std::make_shared<TomlNode>();
  node->file = file;
  node->line = std::max<std::size_t>(source.source().begin.line, 1);
  node->key = key;
  if (depth > kMaxTomlDepth) FailTooDeep(*file, node->line);

  if (const auto* table = source.as_table()) {
    for (const auto& [name, child] : *table)
      node->children.push_back(Convert(child, name.str(), file, depth + 1));
    std::ranges::stable_sort(node->children, {}, &TomlNode::line);
  } else if (const auto* array = source.as_array()) {
    node->value = TomlNode::Array{};
    for (const auto& child : *array) node->children.push_back(Convert(child, key, file, depth + 1));
  } else if (const auto* boolean = source.as_boolean()) {
    node->value = boolean->get();
  } else if (const auto* integer = source.as_integer()) {
    node->value = integer->get();
  } else if (const auto* number = source.as_floating_point()) {
    node->value = number->get();
  } else if (const auto* string = source.as_string()) {
    node->value = string->get();
  } else {
    node->value = TomlNode::Date{};
  }
  return node;
}

std::string_view LineAt(std::string_view text, std::size_t number) {
  for (; number > 1; --number) TakeLine(text);
  return Trim(TakeLine(text));
}

}  // namespace

std::shared_ptr<TomlNode> ParseTomlTree(std::string_view text, const std::string& file) {
  RejectEndlessKeys(text, file);
  try {
    return Convert(toml::parse(text), "", std::make_shared<const std::string>(file), 0);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    throw InputError(file, line,
                     Quote(LineAt(text, line)) + " is not TOML. " + std::string(error.description()));
  }
}

}  // namespace bc100::formats
