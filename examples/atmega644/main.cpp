// A console for the BC100's ATmega644. It prints the charger's state once a second and takes commands.
#include <avr/pgmspace.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bc100/client.h"
#include "bc100/client_settings.h"
#include "bc100/names.h"
#include "board.h"

namespace {

using bc100::Error;
using Charger = bc100::Client<board::SpiPort>;

constexpr char kHelp[] PROGMEM =
    "inhibit | resume      hold the current off, or go on\n"
    "enable | disable BAY  BAY is a or b\n"
    "start | clear BAY     charge a finished pack again, or try a refused one\n"
    "discharge BAY         on a board with a load\n"
    "calibrate BAY N mv    what a multimeter shows across the pack, while inhibited\n"
    "calibrate BAY N ma    what it shows through the pack, while charging\n";

void PrintTemperature(int16_t temp_dc) {
  if (temp_dc == bc100::kNoTemperature) return;
  printf_P(PSTR(" %s%d.%d C"), temp_dc < 0 ? "-" : "", abs(temp_dc) / 10, abs(temp_dc) % 10);
}

void PrintBay(char name, const bc100::BayStatus& bay) {
  printf_P(PSTR(" | %c %s"), name, Name(bay.phase));
  if (bay.reason != bc100::Reason::kNone) printf_P(PSTR(" (%s)"), Name(bay.reason));
  if (bay.phase == bc100::Phase::kUnseen || bay.phase == bc100::Phase::kEmpty) return;
  printf_P(PSTR(" %u mV %d mA %u mAh"), bay.rest_mv, bay.current_ma, bay.charge_mah);
  PrintTemperature(bay.temp_dc);
}

void PrintStatus(Charger& charger) {
  const bc100::Reply<bc100::Status> reply = charger.ReadStatus();
  if (!reply) {
    printf_P(PSTR("link: %s\n"), Name(reply.error));
    return;
  }
  const bc100::ChargerStatus& status = reply.value.charger;
  printf_P(PSTR("%s"), Name(status.state));
  if (status.fault != bc100::Reason::kNone) printf_P(PSTR(" (%s)"), Name(status.fault));
  if ((status.flags & bc100::kInhibited) != 0) printf_P(PSTR(" inhibited"));
  printf_P(PSTR(" supply %u mV"), status.supply_mv);
  PrintBay('a', reply.value.bays[0]);
  PrintBay('b', reply.value.bays[1]);
  putchar('\n');
}

bool Is(const char* word, const char* flash_text) {
  return word != nullptr && strcmp_P(word, flash_text) == 0;
}

Error Calibrate(Charger& charger, uint8_t bay, const char* number, const char* unit) {
  const bool voltage = Is(unit, PSTR("mv"));
  if (number == nullptr || (!voltage && !Is(unit, PSTR("ma")))) return Error::kBadArgument;
  char* end = nullptr;
  const unsigned long meter = strtoul(number, &end, 10);
  if (*end != '\0' || meter > 0xFFFF) return Error::kBadArgument;
  return Calibrate(charger, bay, voltage ? bc100::Quantity::kVoltage : bc100::Quantity::kCurrent,
                   static_cast<uint16_t>(meter));
}

/// A bay that does not exist is left for the charger to refuse.
uint8_t ParseBay(const char* word) {
  if (Is(word, PSTR("a"))) return 0;
  return Is(word, PSTR("b")) ? 1 : bc100::kBayCount;
}

void RunCommand(Charger& charger, char* line) {
  const char* verb = strtok(line, " ");
  if (verb == nullptr) return;
  const uint8_t bay = ParseBay(strtok(nullptr, " "));
  const char* number = strtok(nullptr, " ");
  const char* unit = strtok(nullptr, " ");

  Error error = Error::kNone;
  if (Is(verb, PSTR("inhibit"))) {
    error = charger.Inhibit();
  } else if (Is(verb, PSTR("resume"))) {
    error = charger.Resume();
  } else if (Is(verb, PSTR("enable"))) {
    error = charger.EnableBay(bay);
  } else if (Is(verb, PSTR("disable"))) {
    error = charger.DisableBay(bay);
  } else if (Is(verb, PSTR("start"))) {
    error = charger.Start(bay);
  } else if (Is(verb, PSTR("clear"))) {
    error = charger.ClearFault(bay);
  } else if (Is(verb, PSTR("discharge"))) {
    error = charger.Discharge(bay);
  } else if (Is(verb, PSTR("calibrate"))) {
    error = Calibrate(charger, bay, number, unit);
  } else {
    fputs_P(kHelp, stdout);
    return;
  }
  printf_P(PSTR("%s: %s\n"), verb, Name(error));
}

/// Gathers typed characters into lines.
class LineEditor {
 public:
  /// The finished line, which the next call overwrites, or null.
  char* Add(char character) {
    if (character == '\r' || character == '\n') return Finish();
    if (character == '\b' || character == kDelete) {
      if (length_ > 0 && length_ < sizeof text_) --length_;
    } else if (length_ < sizeof text_) {
      text_[length_++] = character;
    }
    return nullptr;
  }

 private:
  static constexpr char kDelete = 0x7F;

  char* Finish() {
    const uint8_t length = length_;
    length_ = 0;
    if (length == sizeof text_) {
      puts_P(PSTR("line too long"));
      return nullptr;
    }
    text_[length] = '\0';
    return text_;
  }

  char text_[40] = {};
  uint8_t length_ = 0;
};

}  // namespace

int main() {
  board::Init();
  board::SpiPort port;
  Charger charger(port);
  LineEditor editor;

  puts_P(PSTR("BC100 console. Type help for the commands."));
  for (;;) {
    if (board::TakeSecond()) PrintStatus(charger);
    for (int character = board::ReadCharacter(); character >= 0; character = board::ReadCharacter()) {
      if (char* line = editor.Add(static_cast<char>(character))) RunCommand(charger, line);
    }
    board::Sleep();
  }
}
