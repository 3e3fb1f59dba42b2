#include "src/commands.h"

#include "src/base/hal.h"
#include "src/link/frames.h"
#include "src/sensors/ds2502.h"
#include "src/settings/storage.h"

namespace bc100 {
namespace {

constexpr uint16_t kMaxCounts = (1U << kConversionBits) - 1;

__attribute__((noinline)) bool IsCharging(State state) {
  return (state >= State::kPrequal && state <= State::kTrickleCharge) ||
         (feature::kDischarge && state == State::kDischarge);
}

/// Stops whatever is being done to this bay, if it is the one that is connected.
void Interrupt(Charger& charger, uint8_t bay_bit) {
  if (!HasAny(charger.output().relays(), bay_bit)) return;
  charger.survey().LeaveBay();
  charger.Enter(charger.Stop(IsCharging(charger.state()) ? Reason::kDisabled : Reason::kNone));
}

Result CommandBay(Charger& charger, AllControls& controls, Command command, uint8_t bay, uint16_t argument) {
  const uint8_t bay_bit = BayBit(bay);
  bool interrupts = false;
  if (command == Command::kReadPage) {
    if (argument >= kDs2502Pages) return Result::kBadArgument;
    pack_page.result = ChipResult::kPending;
    controls.RequestPage(bay_bit, LowByte(argument));
  } else if (command == Command::kEnableBay) {
    if (argument > 1) return Result::kBadArgument;
    interrupts = LowByte(argument) == 0;
    controls.Disable(bay_bit, interrupts);
  } else {
    BayNote request = command == Command::kStart ? kStartRequest : kClearRequest;
    if (command == Command::kDischarge) {
      if (!feature::kDischarge) return Result::kUnsupported;
      request = kDischargeRequest;
      interrupts = charger.state() != State::kDischarge;
    }
    charger.bay().Ask(bay, request);
  }
  if (interrupts) Interrupt(charger, bay_bit);
  // No need to sit out the time to the next look.
  if (charger.state() == State::kSleep && charger.survey().looks_left() == kBayCount)
    charger.delay().Cancel();
  return Result::kDone;
}

Result WriteSettings(Charger& charger, const Request& request, uint16_t& answer) {
  const bool is_staging = request.command == Command::kStage;
  const uint16_t area_number = is_staging ? HighByte(request.a) : request.a;
  if (area_number > U8(Area::kSettings)) return Result::kBadArgument;
  const auto area = static_cast<Area>(area_number);

  if (IsCharging(charger.state()) && !charger.controls().IsInhibited()) return Result::kCharging;
  // Waits out the jumper check and the probe too. The last tick's output stays on until this one is over.
  if (!charger.output().HasRested()) return Result::kBusy;

  if (is_staging) {
    const bool is_staged =
        HighByte(request.b) == 0 && StageByte(area, LowByte(request.a), LowByte(request.b));
    return is_staged ? Result::kDone : Result::kBadArgument;
  }
  const Reason fault = Commit(area);
  answer = U8(fault);
  if (fault != Reason::kNone) return Result::kInvalid;
  charger.StopWithNoReason();
  charger.Enter(State::kInit);
  return Result::kDone;
}

/// The protocol gives every channel in counts of the reference.
uint16_t ReadAdc(const RawReadings& raw, uint8_t channel) {
  const uint16_t counts = raw.counts[channel];
  return IsReadAgainstRail(static_cast<AdcChannel>(channel)) ? Min(RailToReferenceCounts(counts), kMaxCounts)
                                                             : counts;
}

Result Execute(Charger& charger, AllControls& controls, const RawReadings& raw, const Request& request,
               uint16_t& answer) {
  const Command command = request.command;
  const uint16_t a = request.a;
  if (command > Command::kSetOutput) return Result::kUnsupported;
  if (command == Command::kInhibit) {
    if (a > 1) return Result::kBadArgument;
    controls.Inhibit(LowByte(a) != 0);
  } else if (command <= Command::kReadPage) {
    return a < kBayCount ? CommandBay(charger, controls, command, LowByte(a), request.b)
                         : Result::kBadArgument;
  } else if (command == Command::kReadAdc) {
    if (a >= kScannedChannels) return Result::kBadArgument;
    answer = ReadAdc(raw, LowByte(a));
  } else if (command == Command::kReadEeprom) {
    if (a >= kEepromBytes) return Result::kBadArgument;
    answer = hal::ReadEeprom(a);
  } else if (command == Command::kSetOutput) {
    controls.SetOutput(a, request.b);
    if (IsCharging(charger.state())) charger.stage().LoadSetPoint(charger.bay(), charger.controls());
  } else {
    return WriteSettings(charger, request, answer);
  }
  return Result::kDone;
}

// One of these two is used, by the kind of controls that the build has.

__attribute__((unused)) Result Serve(Charger& charger, AllControls& controls, const RawReadings& raw) {
  if (hal::EepromIsBusy()) return Result::kBusy;  // Waiting for a write here would hold up the guards.
  uint16_t answer = 0;
  const Result result = Execute(charger, controls, raw, master_link.request, answer);
  AnswerWord() = answer;
  return result;
}

__attribute__((unused)) Result Serve(Charger& /*charger*/, InhibitControl& control,
                                     const RawReadings& /*raw*/) {
  control.Inhibit(LowByte(AnswerWord()) != 0);
  return Result::kDone;
}

}  // namespace

void ServeCommand(Charger& charger, const RawReadings& raw) {
  if (CommandIsPending()) Answer(Serve(charger, charger.controls(), raw));
}

}  // namespace bc100
