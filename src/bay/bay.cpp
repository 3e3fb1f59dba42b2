// A bay's books: its readings, its counters, its progress and why it stopped.
#include "src/bay/bay.h"

#include <stddef.h>

#include "src/base/bytes.h"
#include "src/guards/guards.h"
#include "src/link/snapshot.h"
#include "src/settings/settings.h"

namespace bc100 {
namespace {

/// The tick is 3.92 ms, so 256 of them are a little over a second.
constexpr uint16_t kSecondsPerHour = 3587;

/// With less, the voltage that the current adds is lost in the noise.
constexpr int16_t kMinResistanceMa = 20;
constexpr uint16_t kMilliohmsPerOhm = 1000;

constexpr uint8_t kTopOffParts = kProgressFinished - kProgressTopOff;

// BayStatus goes from what outlasts a pack, through what outlasts a charge, to a charge's own figures.
constexpr uint8_t kPackFields = offsetof(BayStatus, source);
constexpr uint8_t kChargeFields = offsetof(BayStatus, loaded_mv);

void ClearFrom(BayStatus& status, uint8_t offset) {
  ClearBytes(reinterpret_cast<uint8_t*>(&status) + offset, U8(sizeof(status) - offset));
}

}  // namespace

void Bay::SwitchToOther() {
  index_ ^= 1U;
  CopyObject(status_, PublishedBay(index_));
  SwapPair(memories_);
}

void Bay::NoteLook(uint16_t rest_mv) {
  status_.rest_mv = rest_mv;
  status_.current_ma = 0;
  memory().CountLook();
}

void Bay::NoteEmpty() {
  if (HasPack() || NeedsAttention(status_.reason)) {
    status_.reason = Reason::kRemoved;
    trips_ = 0;
  }
  status_.phase = Phase::kEmpty;
  ClearFrom(status_, kPackFields);
  status_.temp_dc = kNoTemperature;
  memory().DropAll();
  memory().EraseProgress(index_);
}

void Bay::Disown() {
  // Should it be the same pack after all, its stored progress will say so.
  if (feature::kResume && status_.phase == Phase::kCharged) status_.phase = Phase::kUnseen;
}

bool Bay::WantsDischarge() const {
  // With no cell count there is no telling how low is safe.
  return feature::kDischarge && memory().Has(kDischargeRequest) && HasCellCount();
}

bool Bay::OwesTopOff() const {
  return feature::kResume && status_.phase == Phase::kCharged && memory().progress() < kProgressFinished;
}

bool Bay::StartsTopOff(Reason reason) const {
  return feature::kResume ? OwesTopOff() : IsNoneOrComplete(reason) && EarnsTopOff(reason);
}

bool Bay::WantsPulse() const {
  const uint8_t units = profile::maintenance_units();
  return units == kEndless || status_.pulses < units * kPulsesPerUnit;
}

uint8_t Bay::TopOffDoneMin() const {
  // Rounded up, so that every interruption moves it on.
  const uint8_t minutes = profile::duration(kTopOffStage);
  const uint8_t parts_left = Minus<uint8_t>(kProgressFinished - 1, memory().progress());
  return Minus(minutes, MulDiv(parts_left, minutes, kTopOffParts));
}

void Bay::BeginPrequal() {
  status_.resistance_mohm = 0;  // It may be another pack's.
  if (feature::kDischarge) memory().Drop(kDischargeRequest);
}

void Bay::BeginDischarge() {
  status_.elapsed_min = 0;
  discharged_mah_ = 0;
}

void Bay::EndDischarge() {
  memory().DropAll();
  ResetCounters();
}

__attribute__((noinline)) Reason Bay::TakeTemperature(const Thermistor& thermistor, Reason ntc_fault,
                                                      Stage stage) {
  status_.temp_dc = kNoTemperature;
  if (ntc_fault != Reason::kNone) return ntc_fault;
  status_.temp_dc = thermistor.TemperatureDc();
  return GuardTemperature(status_.temp_dc, stage);
}

void Bay::NoteSecond(uint16_t rest_mv, uint16_t loaded_mv, int16_t current_ma) {
  status_.rest_mv = rest_mv;
  status_.loaded_mv = loaded_mv;
  status_.current_ma = current_ma;
}

void Bay::MeasureResistance() {
  const int16_t lift_mv = Excess(status_.loaded_mv, status_.rest_mv);
  if (status_.current_ma < kMinResistanceMa || lift_mv < 0) return;
  status_.resistance_mohm = MulDiv(U16(lift_mv), kMilliohmsPerOhm, U16(status_.current_ma));
}

/// Counts a second at the present current. No converter gives more than 1 mAh in one.
void Bay::CountCharge(bool is_discharge) {
  const int16_t current_ma = is_discharge ? Minus<int16_t>(0, status_.current_ma) : status_.current_ma;
  if (current_ma < 0) return;
  remainder_mas_ = Plus(remainder_mas_, current_ma);
  if (remainder_mas_ < kSecondsPerHour) return;
  remainder_mas_ = Minus(remainder_mas_, kSecondsPerHour);
  if (is_discharge) {
    ++discharged_mah_;
  } else {
    ++status_.charge_mah;
  }
}

void Bay::CountMinute(Stage stage) {
  trips_ = 0;
  if (stage == kFastStage) ++status_.elapsed_min;
}

void Bay::SaveProgress(Stage stage, uint8_t stage_min) {
  if (!feature::kResume) return;
  if (status_.phase == Phase::kNeedsCharge) {
    // The few seconds in which a pack is tested are no charge.
    if (stage == kPrequalStage && stage_min == 0) return;
    SetProgress(Plus(LowByte(MulDiv(status_.charge_mah, kChargeUnitsPerCapacity, status_.capacity_mah)), 1));
    NoteCharging();
  } else if (stage == kTopOffStage) {
    SetProgress(Plus(kProgressTopOff, MulDiv(stage_min, kTopOffParts, profile::duration(kTopOffStage))));
  }
}

Reason Bay::NoteStop(Reason reason, uint8_t supply_level) {
  if (IsNoneOrComplete(reason)) {
    Finish(reason);
    return reason;
  }
  // Contacts that bounce can pass for a stuck sensor, but a stuck sensor shows again at once.
  if (reason == Reason::kCurrentSensor && trips_ == 0) reason = Reason::kOverCurrent;
  if (reason == Reason::kRemoved) memory().NoteOutOfSight();
  if ((reason == Reason::kRemoved || reason == Reason::kOverCurrent) && ++trips_ >= kMaxTrips) {
    trips_ = 0;
    reason = reason == Reason::kRemoved ? Reason::kHighResistance : Reason::kPwmControl;
  }
  // Taken for another pack as it relaxes, a hot one would be heated again and again with its limits reset.
  if (reason == Reason::kTooHot) memory().ExpectSteepFall();
  if (IsRefusal(reason)) {
    status_.phase = Phase::kRefused;
    memory().NoteRefusal(supply_level, status_.current_ma != 0);
  }
  if (!IsChargerFault(reason) || status_.phase == Phase::kNeedsCharge) status_.reason = reason;
  return reason;
}

void Bay::Finish(Reason reason) {
  parked_memory().NoteOutOfSight();
  const bool was_charging = status_.phase != Phase::kCharged;
  // The end of a top-off does not replace the reason that ended the fast charge.
  if (was_charging || (feature::kResume && !IsComplete(status_.reason))) status_.reason = reason;
  status_.phase = Phase::kCharged;
  // With no cell count, the voltage will not show that the pack is still nearly full.
  if (!HasCellCount()) memory().ExpectSteepFall();
  if (!feature::kResume) return;

  // A pack that was found full at rest needs no more.
  const bool follows_charge = was_charging && !memory().IsRested();
  if (follows_charge) memory().NoteCharging(false);  // From here on, a full pack's voltage means a full pack.
  if (follows_charge && EarnsTopOff(reason)) {
    SetProgress(kProgressTopOff);
  } else {
    SaveRestingVoltage();
  }
}

void Bay::NoteCharging() {
  // Near its end, a held voltage lifts a pack far with little charge.
  memory().NoteCharging(memory().progress() > kShortChargeUnits || profile::holds_voltage());
}

void Bay::ResetCounters() {
  ClearFrom(status_, kChargeFields);
  memory().EraseProgress(index_);
}

}  // namespace bc100
