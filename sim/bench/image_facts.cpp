#include "sim/bench/image_facts.h"

#include <fmt/core.h>

#include <set>

#include "eeprom/notes.h"
#include "formats/input_error.h"
#include "sim/mcu/part.h"

namespace bc100::sim {

bool HasInternalReference(const Firmware& firmware) {
  if (const auto fact = firmware.Find("bc100_internal_reference")) return fact->address != 0;
  // The images of version 0.1.0 give only their board's number.
  constexpr uint32_t kStandaloneBoard = 1;
  return firmware.Find("bc100_board").value_or(Symbol{}).address == kStandaloneBoard;
}

bool HasFeature(const Firmware& firmware, const std::string& name) {
  return firmware.Find("bc100_has_" + name).value_or(Symbol{}).address != 0;
}

std::vector<std::string> FeaturesUsedBy(const Settings& settings) {
  std::set<std::string> names;
  for (const Profile& profile : settings.profiles) {
    if ((profile.flags & (kHoldsVoltage | kLithium | kTemperatureCompensated)) != 0)
      names.insert("constant_voltage");
    if ((profile.flags & kMasterControlled) != 0) names.insert("full_link");
    if ((profile.flags & kDischargeFirst) != 0) names.insert("discharge");
    if ((profile.flags & kTopOffOnlyAfterHeat) != 0) names.insert("fine_top_off");
    if ((profile.halts[kFastStage] & (kHaltOnPeak | kHaltOnFlat)) != 0) names.insert("peak_detectors");
    if (profile.maintenance != 0 && profile.duration[kMaintenanceStage] != 0) names.insert("maintenance");
  }
  return {names.begin(), names.end()};
}

std::vector<std::string> MissingFeatureWarnings(const Firmware& firmware, const Settings& settings) {
  std::vector<std::string> warnings;
  for (const std::string& name : FeaturesUsedBy(settings)) {
    if (!firmware.Find("bc100_has_" + name) || HasFeature(firmware, name)) continue;
    warnings.push_back(fmt::format(
        "{}the settings use the feature {}, which this image lacks, so {}", eeprom::kWarningPrefix, name,
        name == "constant_voltage" ? "those packs are refused" : "that part is left out"));
  }
  return warnings;
}

Firmware LoadElfToFlash(const std::string& path, const eeprom::Image& settings) {
  Firmware firmware = LoadElf(path);
  if (firmware.part == Part::kReference) {
    throw formats::InputError(path, "is the reference image, which fits only the simulator's part");
  }
  const PartFacts part = FactsOf(firmware.part);
  if (part.eeprom_bytes != settings.size()) {
    throw formats::InputError(
        path, fmt::format("is built for the {}, and the settings for the other chip", part.name));
  }
  return firmware;
}

}  // namespace bc100::sim
