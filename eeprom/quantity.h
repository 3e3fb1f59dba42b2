// Numbers as people write them, and as the format can hold them.
#pragma once

#include <string>

#include "formats/toml.h"

namespace bc100::eeprom {

/// Whole steps in `value`. A thousandth of a step is forgiven, so that a printed value reads back the same.
int StepsDown(double value, double step = 1);
int StepsUp(double value, double step = 1);

/// Whether the user should be told that `wanted` is stored as `stored`.
bool IsFar(double wanted, double stored);

/// In C, from 0.5, "0.5C" or "C/2".
double RateC(const formats::Toml& value);

/// Up to five decimals, and no trailing zeros.
std::string Decimal(double value);

}  // namespace bc100::eeprom
