#include "src/settings/settings.h"

#include "src/settings/storage.h"

namespace bc100 {
namespace {

constexpr uint8_t kFirstRow = offsetof(Settings, rows);
constexpr uint8_t kFirstSlot = offsetof(Settings, profiles);
constexpr uint8_t kLastSlot = kFirstSlot + (kProfileSlots - 1) * sizeof(Profile);

BC100_STATIC uint16_t settings_address;
BC100_STATIC uint8_t profile_offset;

__attribute__((noinline)) void ReadBytes(uint8_t offset, void* to, uint8_t count) {
  auto* out = static_cast<uint8_t*>(to);
  do {
    *out++ = settings::detail::Byte(offset);
    ++offset;
  } while (--count != 0);
}

}  // namespace

namespace settings {

Reason Load() {
  const Copy copy = FindLiveCopy(Area::kSettings);
  if (feature::kFullLink) settings_address = copy.address;
  return copy.fault;
}

__attribute__((noinline)) uint16_t detail::Word(uint8_t offset) {
  return ReadCopy(feature::kFullLink ? settings_address : kSettingsAddress, offset);
}

Source ReadRidPack(uint8_t rid_level, PackSpec& pack) {
  auto source = Source::kRid0;
  uint8_t row = kFirstRow;
  for (; source != Source::kDefault; source = static_cast<Source>(U8(source) + 1)) {
    const ByteRange window{detail::Word(row)};
    if (rid_level >= window.low() && rid_level <= window.high()) break;
    row = Plus(row, sizeof(RidRow));
  }
  ReadBytes(Plus(row, offsetof(RidRow, pack)), &pack, sizeof(pack));
  return source;
}

}  // namespace settings

namespace profile {

BC100_STATIC uint8_t detail::flags;

uint16_t detail::Word(uint8_t offset) { return settings::detail::Word(Plus(profile_offset, offset)); }

uint8_t detail::Byte(uint8_t offset) { return LowByte(Word(offset)); }

bool Select(uint8_t id) {
  profile_offset = kFirstSlot;
  while (detail::Byte(offsetof(Profile, id)) != id) {
    if (profile_offset == kLastSlot) return false;
    profile_offset = Plus(profile_offset, sizeof(Profile));
  }
  detail::flags = detail::Byte(offsetof(Profile, flags));
  // Whatever is stored, lithium needs its NTC and is never raised from flat.
  if (is_lithium()) ClearBits(detail::flags, kNtcOptional | kRecoversFlatPack);

  // A build with no voltage loop must not run such a profile at constant current.
  const bool needs_voltage_loop = HasAny(detail::flags, kHoldsVoltage | kLithium | kMasterControlled);
  return id != kNoProfile && (feature::kConstantVoltage || !needs_voltage_loop);
}

__attribute__((noinline)) uint16_t nearly_full_mv() { return Plus(recharge_mv(), full_mv()) / 2; }

uint16_t voltage_mv(Stage stage) {
  return detail::Word(Plus<uint8_t>(offsetof(Profile, voltage_mv), sizeof(uint16_t) * stage));
}

void ReadPeakRules(PeakRules& rules) {
  ReadBytes(Plus(profile_offset, offsetof(Profile, peak)), &rules, sizeof(rules));
}

}  // namespace profile
}  // namespace bc100
