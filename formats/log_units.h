// The four quantities of a charge log and the units they come in.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace bc100::formats {

enum class Quantity { kTime, kVoltage, kCurrent, kTemperature };
inline constexpr std::array kQuantities{Quantity::kTime, Quantity::kVoltage, Quantity::kCurrent,
                                        Quantity::kTemperature};
constexpr std::size_t Index(Quantity quantity) { return static_cast<std::size_t>(quantity); }

struct QuantityFacts {
  std::string_view name;
  std::string_view flag;  ///< "--temp", to which "-unit" or "-column" is added.
  std::string_view unit;  ///< LogSample's.
  double min;             ///< No charge gives a value outside these, so one is a wrong unit or column.
  double max;
};
const QuantityFacts& Facts(Quantity quantity);

struct Unit {
  Quantity quantity;
  std::string_view name;
  std::string_view spellings;  ///< In lower case, between spaces.
  double scale;                ///< To LogSample's unit. For a clock, the seconds in one of its last field.
  double offset = 0;

  /// How many fields a time has in this unit: 3 for h:mm:ss, and 1 for a plain number.
  std::size_t fields() const;
  /// Rounded to a millionth, so that 1.251 V and 1251 mV give the same double.
  double Convert(double value) const;
};

/// The unit that `text` spells in any case, with or without brackets or a degree sign. Null if there is none.
const Unit* FindUnit(Quantity quantity, std::string_view text);

std::vector<std::string> UnitNames(Quantity quantity);

}  // namespace bc100::formats
