#include "eeprom/shipped.h"

#include <stdexcept>

#include "eeprom/methods.h"
#include "formats/input_error.h"
#include "formats/strings.h"

namespace bc100::eeprom {
namespace {

// mk/eeprom.mk writes both lists.
constexpr ShippedProfile kProfiles[] = {
#include "eeprom/profiles.inc"
};
constexpr ShippedProfile kDefaults[] = {
#include "eeprom/defaults.inc"
};

}  // namespace

std::string_view ShippedProfile::Summary() const {
  std::string_view rest = text;
  return formats::Trim(formats::TakeLine(rest).substr(1));
}

std::span<const ShippedProfile> ShippedProfiles() { return kProfiles; }

std::optional<ShippedProfile> FindShipped(std::string_view name) {
  for (const ShippedProfile& profile : kProfiles) {
    if (profile.name == name) return profile;
  }
  return std::nullopt;
}

std::string ShippedNameFor(std::string_view chemistry) {
  for (const Chemistry& known : kChemistries) {
    if (known.name == chemistry) return std::string(known.shipped);
  }
  throw formats::InputError(formats::Quote(chemistry) + " is not a chemistry; " +
                            formats::Suggest(chemistry, NamesOf(kChemistries)));
}

formats::Toml LoadShipped(const formats::Toml& name) {
  const ShippedProfile& profile = ShippedProfiles()[name.AsChoice(NamesOf(ShippedProfiles()))];
  return formats::Toml::Parse(profile.text, std::string(profile.name));
}

formats::Toml LoadDefaults(std::string_view name) {
  for (const ShippedProfile& defaults : kDefaults) {
    if (defaults.name == name) return formats::Toml::Parse(defaults.text, "defaults/" + std::string(name));
  }
  throw std::logic_error("no defaults for " + std::string(name));
}

}  // namespace bc100::eeprom
