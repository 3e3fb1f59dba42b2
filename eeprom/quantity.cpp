#include "eeprom/quantity.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <string_view>

#include "formats/strings.h"

namespace bc100::eeprom {
namespace {

constexpr double kForgivenSteps = 1e-3;
constexpr double kFarFraction = 0.05;
constexpr double kLowestRateC = 1e-5;
constexpr double kHighestRateC = 100;

/// 0 unless all of `text` is a number.
double NumberOrZero(std::string_view text) {
  double number = 0;
  const char* end = text.data() + text.size();
  return std::from_chars(text.data(), end, number).ptr == end ? number : 0;
}

}  // namespace

int StepsDown(double value, double step) {
  return static_cast<int>(std::floor(value / step + kForgivenSteps));
}

int StepsUp(double value, double step) { return static_cast<int>(std::ceil(value / step - kForgivenSteps)); }

bool IsFar(double wanted, double stored) { return std::abs(stored - wanted) > kFarFraction * wanted; }

double RateC(const formats::Toml& value) {
  if (!value.IsString()) return value.AsNumber(kLowestRateC, kHighestRateC);
  std::string text = formats::Lower(value.AsString());
  std::erase(text, ' ');
  double rate_c = 0;
  if (text == "c") {
    rate_c = 1;
  } else if (text.starts_with("c/")) {
    const double divisor = NumberOrZero(text.substr(2));
    rate_c = divisor > 0 ? 1 / divisor : 0;
  } else if (text.ends_with('c')) {
    rate_c = NumberOrZero(text.substr(0, text.size() - 1));
  }
  if (rate_c >= kLowestRateC && rate_c <= kHighestRateC) return rate_c;
  value.Fail(R"(is not a rate; write it like "0.5C" or "C/10")");
}

std::string Decimal(double value) {
  std::string text = fmt::format("{:.5f}", value);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

}  // namespace bc100::eeprom
