#include "src/charger.h"

#include "src/bytes.h"
#include "src/commands.h"
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/hal.h"
#include "src/link.h"
#include "src/regulator.h"
#include "src/sensors.h"
#include "src/states.h"
#include "src/stop.h"

bc100::Charger bc100_charger;

namespace bc100 {
namespace {

using StateFunction = State (*)();

/// Binding the one charger here lets the compiler address it directly in every function below.
template <State (&kFunction)(Charger&)>
State Bound() {
  return kFunction(bc100_charger);
}

State Impossible(Charger& charger) { return Stop(charger, Reason::kImpossibleState); }

constexpr uint8_t kStateCount = feature::kDischarge ? 9 : 8;

// By State. The entry at kStateCount takes every number that is no state on this board.
const StateFunction kStateTable[] BC100_IN_FLASH = {
    Bound<Initialize>, Bound<BatteryControl>, Bound<Prequalify>,
    Bound<FastCharge>, Bound<TrickleCharge>,  Bound<EndCharge>,
    Bound<Error>,      Bound<Sleep>,          feature::kDischarge ? Bound<Discharge> : Bound<Impossible>,
    Bound<Impossible>,
};

/// Enough ticks after a nap for every channel to be converted again.
constexpr uint8_t kWakeTicks = 5;

void AdvanceClock(Charger& charger, uint8_t ticks) {
  if (!feature::kRoomy) return;  // Nothing in the small build goes by this clock.
  const uint16_t before = charger.extras.clock_ticks;
  charger.extras.clock_ticks = U16(before + ticks);
  const uint8_t second = U8(charger.extras.clock_ticks >> 8);
  if (second == U8(before >> 8)) return;

  if (charger.extras.output_timeout_s != 0) --charger.extras.output_timeout_s;
  if (second % kMaintenancePeriodS == 0) {
    charger.extras.maintenance_due = true;
    charger.extras.look_mask = U8(U8(charger.extras.look_mask << 1) | 1U);
  }
}

}  // namespace

void Step(const RawReadings& raw) {
  Charger& charger = bc100_charger;
  Convert(charger, raw);
  FollowSupply(charger, SupplyMv(charger, raw));
  AdvanceClock(charger, 1);

  // The output goes off unless the state asks for it again.
  charger.drive_history = U8(charger.drive_history << 1);

  const uint8_t state = Min(U8(charger.status.state), kStateCount);
  if (state != kStateCount && charger.wait_ticks != 0) {
    --charger.wait_ticks;
  } else {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): flash is read as numbers.
    const auto function = reinterpret_cast<StateFunction>(hal::ReadFlashPointer(&kStateTable[state]));
    Enter(charger, function());
  }
  ServeCommand(charger, raw);
}

void Publish(Charger& charger) {
  if (!charger.unpublished || LinkIsSending()) return;
  charger.unpublished = false;
  CopyObject(bc100_status.charger, charger.status);
  CopyObject(PublishedBay(charger), charger.bay);
}

bool MayNap(const Charger& charger) {
  const State state = charger.status.state;
  return feature::kPowerDown && (state == State::kSleep || state == State::kError) &&
         charger.wait_ticks >= kTicksPerNap + kWakeTicks;
}

void Nap(Charger& charger) {
  charger.wait_ticks = U16(charger.wait_ticks - kTicksPerNap);
  AdvanceClock(charger, kTicksPerNap);
}

}  // namespace bc100
