// How requests and replies are framed on the SPI bus. docs/protocol.md is the full description.
//
//     master  A5 sequence code a a b b crc crc 3C  00 00  00 ...     00  00   00
//     slave   .. ........ .... . . . . ... ... ..  C5 C5  payload    crc crc  C5
//
// The first CRC covers the six bytes after A5. The second goes on from it, over 3C and the payload.
#ifndef BC100_PROTOCOL_H_
#define BC100_PROTOCOL_H_

#include <stdint.h>

#include "bc100/commands.h"

namespace bc100 {

constexpr uint8_t kProtocolVersion = 1;

// A slipped bit garbles everything after it, and one garbled frame in 65,536 has a good CRC. So a frame
// also ends with a known byte in each direction.
constexpr uint8_t kRequestStart = 0xA5;
constexpr uint8_t kRequestEnd = 0x3C;
constexpr uint8_t kReady = 0xC5;  ///< What the slave sends when it is not replying.

constexpr uint8_t kRequestBodyBytes = 6;
constexpr uint8_t kCrcBytes = 2;
constexpr uint8_t kRequestBytes = 1 + kRequestBodyBytes + kCrcBytes + 1;
constexpr uint8_t kTurnaroundBytes = 2;  ///< Between a request and its payload.

constexpr uint32_t kMaxClockHz = 1000000;
constexpr uint8_t kByteGapUs = 30;  ///< The least time from one byte's last edge to the next one's first.
constexpr uint16_t kMaxByteGapUs = 3000;
constexpr uint8_t kIdleGapMs = 70;  ///< After this much silence the slave expects the start of a frame.

/// The request codes that read something. Any other code is a Command.
enum class Object : uint8_t {
  kGreeting = 0x80,
  kStatus = 0x81,
  kPackPage = 0x82,
};

/// Bits of Identity::features.
enum Feature : uint8_t {
  kAllCommands = 1 << 0,  ///< Without it there is only Command::kInhibit, and no Object::kPackPage.
};

struct Identity {
  uint8_t protocol_version;
  uint8_t eeprom_version;
  uint8_t firmware_major;
  uint8_t firmware_minor;
  uint8_t board;  ///< 0 is the BC100, 1 the standalone board.
  uint8_t features;
};

/// How the last command that the slave took stands. This is the payload of every command's reply.
struct Receipt {
  uint8_t sequence;  ///< A command with this number is a repeat, and does not run again. 0 after a reset.
  Result result;
  uint16_t value;
};

/// What a master needs before its first command.
struct Greeting {
  Identity identity;
  Receipt receipt;
};
static_assert(sizeof(Greeting) == 10, "wire format");

}  // namespace bc100

#endif  // BC100_PROTOCOL_H_
