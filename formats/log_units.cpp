#include "formats/log_units.h"

#include <algorithm>
#include <cmath>

#include "formats/strings.h"

namespace bc100::formats {
namespace {

using enum Quantity;

constexpr std::array kFacts{
    QuantityFacts{"time", "--time", "s", -1e6, 1e10},  // Room for seconds since 1970.
    QuantityFacts{"voltage", "--voltage", "mV", -1000, 100'000},
    QuantityFacts{"current", "--current", "mA", -100'000, 100'000},
    QuantityFacts{"temperature", "--temp", "C", -60, 200},
};

constexpr std::array kUnits{
    Unit{kTime, "s", " s sec secs second seconds sek sekunden ", 1},
    Unit{kTime, "ms", " ms msec millis millisecond milliseconds ", 1e-3},
    Unit{kTime, "min", " min mins minute minutes minuten ", 60},
    Unit{kTime, "h", " h hr hrs hour hours std stunden ", 3600},
    Unit{kTime, "h:mm:ss", " h:mm:ss hh:mm:ss h:m:s h:min:s hh:mm:ss.s hh:mm:ss.sss hms ", 1},
    Unit{kTime, "m:ss", " m:ss mm:ss m:s min:s min:sec mm:ss.0 ", 1},
    Unit{kTime, "h:mm", " h:mm hh:mm h:m h:min ", 60},
    Unit{kVoltage, "V", " v volt volts vdc ", 1000},
    Unit{kVoltage, "mV", " mv millivolt millivolts ", 1},
    Unit{kCurrent, "A", " a amp amps ampere amperes ", 1000},
    Unit{kCurrent, "mA", " ma milliamp milliamps milliampere milliamperes ", 1},
    Unit{kTemperature, "C", " c degc celsius centigrade ℃ ", 1},
    Unit{kTemperature, "F", " f degf fahrenheit ℉ ", 5.0 / 9, -32 * 5.0 / 9},
    Unit{kTemperature, "K", " k kelvin ", 1, -273.15},
};

/// Degree signs and their look-alikes, and what DOS, the Mac or a wrong decoding make of them.
constexpr std::array<std::string_view, 11> kDegreeSigns{"Â°",     "°", "º",        "˚",       "ø",   "¡",
                                                        "\uFFFD", "?", "degrees ", "degree ", "deg "};

}  // namespace

const QuantityFacts& Facts(Quantity quantity) { return kFacts[Index(quantity)]; }

std::size_t Unit::fields() const { return 1 + static_cast<std::size_t>(std::ranges::count(name, ':')); }

double Unit::Convert(double value) const { return std::round((value * scale + offset) * 1e6) / 1e6; }

const Unit* FindUnit(Quantity quantity, std::string_view text) {
  const std::string lower = Lower(Trim(text));
  std::string_view word = lower;
  if (word.size() >= 2 && (word.starts_with('(') || word.starts_with('['))) {
    word = Trim(word.substr(1, word.size() - 2));
  }
  for (const std::string_view sign : kDegreeSigns) {
    if (quantity == kTemperature && word.starts_with(sign)) word = Trim(word.substr(sign.size()));
  }
  const auto* const found = std::ranges::find_if(
      kUnits, [&](const Unit& unit) { return unit.quantity == quantity && IsListed(word, unit.spellings); });
  return found == kUnits.end() ? nullptr : found;
}

std::vector<std::string> UnitNames(Quantity quantity) {
  std::vector<std::string> names;
  for (const Unit& unit : kUnits) {
    if (unit.quantity == quantity) names.emplace_back(unit.name);
  }
  return names;
}

}  // namespace bc100::formats
