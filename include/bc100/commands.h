// What a master can ask of the main loop. Each takes two words, `a` and `b`, and answers with one.
#ifndef BC100_COMMANDS_H_
#define BC100_COMMANDS_H_

#include <stdint.h>

namespace bc100 {

enum class Command : uint8_t {
  kInhibit = 0,     ///< a: 1 holds the current off and stops the timers, 0 resumes.
  kEnableBay = 1,   ///< a: bay. b: 1 enables, 0 disables.
  kStart = 2,       ///< a: bay. Charges a finished pack again, within what is left of its limits.
  kClearFault = 3,  ///< a: bay. Tries a refused pack again, within what is left of its limits.
  kDischarge = 4,   ///< a: bay. Discharges, then charges. Needs a board with a load.
  kReadPage = 5,    ///< a: bay. b: page. PackPage::result is kPending until that bay is next connected.
  kReadAdc = 6,     ///< a: AdcChannel. Answers with the reading.
  kReadEeprom = 7,  ///< a: address. Answers with that byte and, in the high half, the next.
  kStage = 8,       ///< a: Area in the high byte, offset (from 1) in the low. b: the byte for the spare copy.
  kCommit = 9,      ///< a: Area. Makes the spare copy live if it is whole and valid, then returns to INIT.
  kSetOutput = 10,  ///< a: mA. b: mV. For a master-controlled profile; repeat within kOutputTimeoutS.
};

constexpr uint8_t kOutputTimeoutS = 5;

enum class Result : uint8_t {
  kDone = 0,
  kBusy = 1,         ///< Ask again.
  kUnsupported = 2,  ///< No such command in this build.
  kBadArgument = 3,
  kCharging = 4,  ///< Needs the current off: inhibit first.
  kInvalid = 5,   ///< The spare copy is not whole and valid. The answer word holds the Reason.
};

}  // namespace bc100

#endif  // BC100_COMMANDS_H_
