// What the heading of one column says.
#pragma once

#include <string>
#include <string_view>

#include "formats/log_units.h"

namespace bc100::formats {

/// How well a heading names a quantity, best first.
enum class Match {
  kPlainWithUnit,  ///< "Pack voltage (V)"
  kPlain,          ///< "Voltage"
  kQualified,      ///< "Voltage slot 2 [mV]"
  kNone,           ///< "Input voltage", "Capacity"
};

struct Heading {
  Match match = Match::kNone;
  const Unit* unit = nullptr;
  std::string unknown_unit;  ///< What stands in brackets, if no unit was recognised.
};

Heading ReadHeading(Quantity quantity, std::string_view text);

}  // namespace bc100::formats
