#include "formats/toml.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/input_error.h"
#include "formats/strings.h"
#include "formats/text_file.h"
#include "formats/toml_node.h"

namespace bc100::formats {
namespace {

std::string Describe(const TomlNode& node) {
  if (const auto* value = std::get_if<bool>(&node.value)) return fmt::format("{} = {}", node.key, *value);
  if (const auto* value = std::get_if<int64_t>(&node.value)) return fmt::format("{} = {}", node.key, *value);
  if (const auto* value = std::get_if<double>(&node.value)) return fmt::format("{} = {}", node.key, *value);
  if (const auto* value = std::get_if<std::string>(&node.value)) return node.key + " = " + Quote(*value);
  if (node.key.empty()) return "the file";
  return std::holds_alternative<TomlNode::Table>(node.value) ? "[" + node.key + "]" : node.key;
}

bool IsKnown(const TomlNode& table, std::string_view key) {
  return std::ranges::find(table.known_keys, key) != table.known_keys.end();
}

}  // namespace

Toml Toml::Load(const std::string& path) { return Parse(ReadTextFile(path, kMaxTomlBytes), path); }

Toml Toml::Parse(std::string_view text, const std::string& file) { return Toml(ParseTomlTree(text, file)); }

bool Toml::IsBoolean() const { return std::holds_alternative<bool>(node_->value); }
bool Toml::IsString() const { return std::holds_alternative<std::string>(node_->value); }
bool Toml::IsArray() const { return std::holds_alternative<TomlNode::Array>(node_->value); }
bool Toml::IsTable() const { return std::holds_alternative<TomlNode::Table>(node_->value); }
bool Toml::IsNumber() const {
  return std::holds_alternative<int64_t>(node_->value) || std::holds_alternative<double>(node_->value);
}

bool Toml::AsBoolean() const {
  if (!IsBoolean()) Fail("must be true or false, without quotes");
  return std::get<bool>(node_->value);
}

int64_t Toml::AsInteger(int64_t min, int64_t max) const {
  if (const auto* integer = std::get_if<int64_t>(&node_->value)) {
    if (*integer < min || *integer > max) Fail(fmt::format("is outside the range {} to {}", min, max));
    return *integer;
  }
  constexpr double kLargestExact = 0x1p53;
  const double number = AsNumber(std::max(static_cast<double>(min), -kLargestExact),
                                 std::min(static_cast<double>(max), kLargestExact));
  if (number != std::floor(number)) Fail("must be a whole number");
  return static_cast<int64_t>(number);
}

double Toml::AsNumber(double min, double max) const {
  if (!IsNumber()) Fail(IsString() ? "must be a number, without quotes or a unit" : "must be a number");
  const auto* integer = std::get_if<int64_t>(&node_->value);
  const double number = integer != nullptr ? static_cast<double>(*integer) : std::get<double>(node_->value);
  if (!std::isfinite(number) || number < min || number > max) {
    Fail(fmt::format("is outside the range {} to {}", min, max));
  }
  return number;
}

std::string Toml::AsString() const {
  if (!IsString()) Fail("must be text in quotes");
  return std::get<std::string>(node_->value);
}

std::size_t Toml::AsChoice(const std::vector<std::string>& names) const {
  const std::string word = Lower(Trim(AsString()));
  const auto found = std::ranges::find(names, word, Lower);
  if (found == names.end()) Fail("is not known; " + Suggest(word, names));
  return static_cast<std::size_t>(found - names.begin());
}

std::vector<Toml> Toml::AsArray() const {
  if (!IsArray()) Fail(IsTable() ? "must be a list: write [[" + node_->key + "]]" : "must be a list in [ ]");
  std::vector<Toml> elements;
  elements.reserve(node_->children.size());
  for (const auto& child : node_->children) elements.push_back(Toml(child));
  return elements;
}

std::optional<Toml> Toml::Find(std::string_view key) const {
  if (!IsTable()) Fail("must be a table");
  if (!IsKnown(*node_, key)) node_->known_keys.emplace_back(key);
  const auto found = std::ranges::find(node_->children, key, &TomlNode::key);
  return found == node_->children.end() ? std::nullopt : std::optional(Toml(*found));
}

Toml Toml::Require(std::string_view key) const {
  if (const auto member = Find(key)) return *member;
  const std::string wanted(key);
  for (const auto& child : node_->children) {
    if (!IsKnown(*node_, child->key) && !Nearest(child->key, {wanted}).empty()) {
      Fail(fmt::format("needs the key {}; is {} on line {} meant to be it?", key, Quote(child->key),
                       child->line));
    }
  }
  Fail("needs the key " + wanted);
}

std::optional<bool> Toml::Boolean(std::string_view key) const {
  const auto member = Find(key);
  return member ? std::optional(member->AsBoolean()) : std::nullopt;
}

std::optional<int64_t> Toml::Integer(std::string_view key, int64_t min, int64_t max) const {
  const auto member = Find(key);
  return member ? std::optional(member->AsInteger(min, max)) : std::nullopt;
}

std::optional<double> Toml::Number(std::string_view key, double min, double max) const {
  const auto member = Find(key);
  return member ? std::optional(member->AsNumber(min, max)) : std::nullopt;
}

std::optional<std::string> Toml::String(std::string_view key) const {
  const auto member = Find(key);
  return member ? std::optional(member->AsString()) : std::nullopt;
}

std::optional<std::size_t> Toml::Choice(std::string_view key, const std::vector<std::string>& names) const {
  const auto member = Find(key);
  return member ? std::optional(member->AsChoice(names)) : std::nullopt;
}

Toml Toml::Table(std::string_view key) const {
  if (const auto member = Find(key)) {
    if (!member->IsTable()) member->Fail(fmt::format("must be a table: write [{}]", key));
    return *member;
  }
  auto empty = std::make_shared<TomlNode>();
  empty->file = node_->file;
  empty->line = node_->line;
  empty->key = key;
  return Toml(empty);
}

std::vector<Toml> Toml::Array(std::string_view key) const {
  const auto member = Find(key);
  return member ? member->AsArray() : std::vector<Toml>{};
}

std::vector<std::string> Toml::Keys() const {
  if (!IsTable()) Fail("must be a table");
  std::vector<std::string> keys;
  keys.reserve(node_->children.size());
  for (const auto& child : node_->children) keys.push_back(child->key);
  return keys;
}

void Toml::RejectUnknownKeys() const {
  for (const auto& child : node_->children) {
    if (IsTable() && !IsKnown(*node_, child->key)) {
      const std::string place = node_->key.empty() ? "" : " in [" + node_->key + "]";
      throw InputError(
          file(), child->line,
          "unknown key " + Quote(child->key) + place + "; " + Suggest(child->key, node_->known_keys));
    }
    Toml(child).RejectUnknownKeys();
  }
}

void Toml::Fail(const std::string& cause) const {
  throw InputError(file(), line(), Describe(*node_) + " " + cause);
}

const std::string& Toml::file() const { return *node_->file; }

std::size_t Toml::line() const { return node_->line; }

}  // namespace bc100::formats
