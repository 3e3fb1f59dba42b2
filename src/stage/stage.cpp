// Starting a stage, and driving its output. halt.cpp decides when it is over.
#include "src/stage/stage.h"

#include "src/base/bytes.h"
#include "src/base/ticks.h"
#include "src/settings/settings.h"

namespace bc100 {
namespace {

constexpr int16_t kRoomDc = 250;

// The rise in temperature that would bring each to nothing: 0.125 % and 0.3 % a degree.
constexpr uint16_t kVoltageSpanDc = 8000;
constexpr uint16_t kCurrentSpanDc = 3333;

__attribute__((noinline)) uint16_t Derate(uint16_t value, int16_t rise_dc, uint16_t span_dc) {
  return MulDiv(value, Minus(span_dc, rise_dc), span_dc);
}

}  // namespace

bool IsHeld(const Controls& controls) {
  return controls.IsInhibited() || (profile::is_master_controlled() && !controls.HasOutput());
}

void ChargeStage::Begin(Stage stage, const Bay& bay, const Sensors& sensors, const Controls& controls) {
  const bool was_near_full = detectors_.skips_hold_off();
  Clear(*this);
  kind_ = stage;
  output_guard_.Arm(sensors.voltage_mv());
  halt_.flags = profile::halts(stage);
  profile::ReadPeakRules(halt_.peak);
  // PREQUAL's current lifts a long-stored pack as high as a full one, so only the voltage before it counts.
  if (stage == kPrequalStage) {
    StartDetectors(bay);
  } else if (was_near_full) {
    detectors_.SkipHoldOff();
  }
  LoadSetPoint(bay, controls);
}

void ChargeStage::LoadSetPoint(const Bay& bay, const Controls& controls) {
  uint16_t current_ma = bay.pack().current_ma;
  if (kind_ != kFastStage)
    current_ma = Min(MulDiv(bay.status().capacity_mah, 1, profile::divisor(kind_)), current_ma);

  // PREQUAL's own voltage is where it ends, so it is held below the fast stage's.
  uint16_t voltage_mv =
      feature::kConstantVoltage ? profile::voltage_mv(kind_ == kPrequalStage ? kFastStage : kind_) : 0;
  if (profile::is_compensated() && bay.HasTemperature()) {
    const int16_t rise_dc = Excess(bay.status().temp_dc, kRoomDc);
    voltage_mv = Derate(voltage_mv, rise_dc, kVoltageSpanDc);
    if (rise_dc > 0) current_ma = Derate(current_ma, rise_dc, kCurrentSpanDc);
  }
  if (profile::is_master_controlled()) {
    current_ma = Min(current_ma, controls.output_ma());
    voltage_mv = Min(voltage_mv, controls.output_mv());
  }
  if (feature::kConstantVoltage) charge_.voltage_mv = voltage_mv;
  // It aims high by the share of each second that the pause takes.
  charge_.current_ma = MulDiv(current_ma, kTicksPerSecond, kPauseTick);
}

void ChargeStage::Regulate(Regulator::Loop loop, const Sensors& sensors, const Controls& controls,
                           Output& output) {
  KeepOutputOn(controls, output);
  // The guards keep the stage's own current, or they would trip as it steps down.
  ChargeParameters target = charge_;
  if (detectors_.in_doubt()) target.current_ma /= Detectors::kGentleDivisor;
  regulator_.Hold(loop, target, sensors, output);
}

void ChargeStage::Discharge(const Controls& controls, Output& output) const {
  output.SelectLoad();
  KeepOutputOn(controls, output);
}

/// For the next tick, unless the master holds it or the pause is due.
void ChargeStage::KeepOutputOn(const Controls& controls, Output& output) const {
  if (IsHeld(controls)) return output.Cut();
  if (Plus(tick_, 1) >= kPauseTick) {
    // A pause would drop a held voltage out of its band, and the zero that it measures is then steady anyway.
    // PREQUAL needs it all the same, to measure a pack whose resistance alone takes it to that voltage.
    if (!regulator_.IsAtVoltage() || kind_ == kPrequalStage || controls.WantsPage(output.relays())) return;
  }
  output.Drive();
}

/// The first minutes of a charge lift a long-stored pack as high as a full one, which then proves nothing.
void ChargeStage::StartDetectors(const Bay& bay) {
  if (!bay.HasChargeJustBegun()) detectors_.Start(bay.status(), halt_.peak);
}

}  // namespace bc100
