#include "src/commands.h"

#include "src/ds2502.h"
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/hal.h"
#include "src/link.h"
#include "src/settings.h"
#include "src/stages.h"
#include "src/stop.h"
#include "src/survey.h"

namespace bc100 {
namespace {

void SetFlag(Charger& charger, uint8_t flag, bool on) {
  charger.status.flags = U8(on ? charger.status.flags | flag : charger.status.flags & ~flag);
}

bool IsCharging(const Charger& charger) {
  const State state = charger.status.state;
  return (state >= State::kPrequal && state <= State::kTrickleCharge) ||
         (feature::kDischarge && state == State::kDischarge);
}

Result CommandBay(Charger& charger, Command command, uint8_t bay, uint16_t argument) {
  const uint8_t bay_bit = U8(bay + 1);
  bool interrupts = false;
  uint8_t request = 0;
  if (command == Command::kReadPage) {
    if (argument >= kDs2502Pages) return Result::kBadArgument;
    pack_page.result = ChipResult::kPending;
    charger.extras.page_request = U8(bay_bit << 4 | U8(argument));
  } else if (command == Command::kEnableBay) {
    if (argument > 1) return Result::kBadArgument;
    interrupts = argument == 0;
    SetFlag(charger, bay_bit, interrupts);
  } else if (command == Command::kDischarge) {
    if (!feature::kDischarge) return Result::kUnsupported;
    interrupts = charger.status.state != State::kDischarge;
    request = kDischargeRequest;
  } else {
    request = command == Command::kStart ? kStartRequest : kClearRequest;
  }
  uint8_t& requests = bay == charger.status.active_bay ? charger.requests : charger.other_requests;
  requests = U8(requests | request);

  if (interrupts && (charger.relays & bay_bit) != 0) {
    if (IsCharging(charger)) {
      Enter(charger, Stop(charger, Reason::kDisabled));
    } else {
      CutOutput(charger);
      charger.step = kNextBay;
    }
  }
  // No need to sit out the time to the next look.
  if (charger.status.state == State::kSleep && charger.step == kAwaitLook) charger.wait_ticks = 0;
  return Result::kDone;
}

Result WriteSettings(Charger& charger, const Request& request, uint16_t& answer) {
  const bool staging = request.command == Command::kStage;
  const uint16_t area = staging ? request.a >> 8 : request.a;
  if (area > U8(Area::kSettings)) return Result::kBadArgument;
  if (IsCharging(charger) && (charger.status.flags & kInhibited) == 0) return Result::kCharging;
  // Waits out the jumper check and the probe too. The last tick's output stays on until this one is over.
  if ((charger.drive_history & 3U) != 0) return Result::kBusy;

  if (staging) {
    return request.b <= 0xFF && StageByte(static_cast<Area>(area), U8(request.a), U8(request.b))
               ? Result::kDone
               : Result::kBadArgument;
  }
  answer = U8(Commit(static_cast<Area>(area)));
  if (answer != 0) return Result::kInvalid;
  CutOutput(charger);
  Enter(charger, State::kInit);
  return Result::kDone;
}

Result Execute(Charger& charger, const RawReadings& raw, const Request& request, uint16_t& answer) {
  const Command command = request.command;
  const uint16_t a = request.a;
  if (command == Command::kInhibit) {
    if (a > 1) return Result::kBadArgument;
    SetFlag(charger, kInhibited, a != 0);
    return Result::kDone;
  }
  if (command > Command::kSetOutput) return Result::kUnsupported;

  if (command <= Command::kReadPage) {
    return a < kBayCount ? CommandBay(charger, command, U8(a), request.b) : Result::kBadArgument;
  }
  if (command == Command::kReadAdc) {
    if (a >= sizeof(raw.counts) / sizeof(raw.counts[0])) return Result::kBadArgument;
    answer = raw.counts[a];
  } else if (command == Command::kReadEeprom) {
    if (a >= kEepromBytes) return Result::kBadArgument;
    answer = hal::ReadEeprom(a);
  } else if (command == Command::kSetOutput) {
    charger.extras.master_ma = a;
    charger.extras.master_mv = request.b;
    charger.extras.output_timeout_s = a != 0 ? kOutputTimeoutS : 0;
    if (IsCharging(charger)) LoadSetPoint(charger);
  } else {
    return WriteSettings(charger, request, answer);
  }
  return Result::kDone;
}

}  // namespace

void ServeCommand(Charger& charger, const RawReadings& raw) {
  if (!CommandIsPending()) return;
  Result result = Result::kDone;
  if (feature::kFullLink) {
    if (hal::EepromIsBusy()) return;  // Waiting for a write here would hold up the guards.
    uint16_t answer = 0;
    result = Execute(charger, raw, master_link.request, answer);
    AnswerWord() = answer;
  } else {
    SetFlag(charger, kInhibited, U8(AnswerWord()) != 0);
  }
  charger.unpublished = true;
  Answer(result);
}

}  // namespace bc100
