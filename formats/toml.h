// Typed, range-checked access to a TOML file. Every failure is an InputError with file, line and value.
//
//   const Toml root = Toml::Load(path);
//   const Toml pack = root.Table("pack");
//   cells = pack.Integer("cells", 1, 12).value_or(3);
//   if (cells > most) pack.Require("cells").Fail("is more than the divider allows");
//   root.RejectUnknownKeys();
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bc100::formats {

constexpr std::size_t kMaxTomlBytes = std::size_t{1} << 20;
constexpr std::size_t kMaxTomlDepth = 16;

struct TomlNode;

/// A cheap handle to a table, array or value, which keeps its document alive. Not for sharing between
/// threads.
class Toml {
 public:
  static Toml Load(const std::string& path);
  static Toml Parse(std::string_view text, const std::string& file);

  // This value. A whole number may be written 3.0, and a choice in any case.
  bool AsBoolean() const;
  int64_t AsInteger(int64_t min, int64_t max) const;
  double AsNumber(double min, double max) const;
  std::string AsString() const;
  std::size_t AsChoice(const std::vector<std::string>& names) const;  ///< The index in `names`.
  std::vector<Toml> AsArray() const;
  bool IsBoolean() const;
  bool IsNumber() const;
  bool IsString() const;
  bool IsArray() const;
  bool IsTable() const;

  // This table's members. Asking for a key, present or not, makes it known to RejectUnknownKeys().
  std::optional<Toml> Find(std::string_view key) const;
  Toml Require(std::string_view key) const;
  bool Has(std::string_view key) const { return Find(key).has_value(); }
  std::optional<bool> Boolean(std::string_view key) const;
  std::optional<int64_t> Integer(std::string_view key, int64_t min, int64_t max) const;
  std::optional<double> Number(std::string_view key, double min, double max) const;
  std::optional<std::string> String(std::string_view key) const;
  std::optional<std::size_t> Choice(std::string_view key, const std::vector<std::string>& names) const;
  Toml Table(std::string_view key) const;               ///< An empty table if absent.
  std::vector<Toml> Array(std::string_view key) const;  ///< Also for [[key]]. Empty if absent.
  std::vector<std::string> Keys() const;                ///< In the file's order.

  /// Fails on the first key, here or in any table below, that nobody asked for, and suggests the nearest.
  void RejectUnknownKeys() const;

  /// Throws "file:line: key = value <cause>", so `cause` reads like "is above the 2500 mA that ...".
  [[noreturn]] void Fail(const std::string& cause) const;

  const std::string& file() const;
  std::size_t line() const;

 private:
  explicit Toml(std::shared_ptr<TomlNode> node) : node_(std::move(node)) {}

  std::shared_ptr<TomlNode> node_;
};

}  // namespace bc100::formats
