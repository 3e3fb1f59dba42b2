// One request and its reply, from the master's side. C++11, for AVR and host alike.
#ifndef BC100_CLIENT_FRAME_H_
#define BC100_CLIENT_FRAME_H_

#include <stdint.h>

#include "bc100/crc16.h"
#include "bc100/protocol.h"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "payloads are read straight into their structs");

namespace bc100 {

/// Why a call of the client failed.
enum class Error : uint8_t {
  kNone = 0,
  kNoAnswer,     ///< Nothing like a charger is on the bus.
  kGarbled,      ///< The request or the reply was damaged, on every attempt.
  kTimeout,      ///< The charger stayed busy. It may still do what was asked.
  kVersion,      ///< Another protocol or EEPROM version.
  kUnsupported,  ///< Not in this build of the firmware.
  kBadArgument,
  kCharging,  ///< Needs the current off.
  kInvalid,   ///< The record is not whole and valid.
  kTooSmall,  ///< This and the next two: see CalibrationResult.
  kImplausible,
  kVoltageFirst,
};

inline const char* Name(Error error) {
  switch (error) {
    case Error::kNone: return "done";
    case Error::kNoAnswer: return "no_answer";
    case Error::kGarbled: return "garbled";
    case Error::kTimeout: return "timeout";
    case Error::kVersion: return "version";
    case Error::kUnsupported: return "unsupported";
    case Error::kBadArgument: return "bad_argument";
    case Error::kCharging: return "charging";
    case Error::kInvalid: return "invalid";
    case Error::kTooSmall: return "too_small";
    case Error::kImplausible: return "implausible";
    case Error::kVoltageFirst: return "voltage_first";
  }
  return "unknown";
}

struct RequestFrame {
  uint8_t bytes[kRequestBytes];
};

inline RequestFrame EncodeRequest(uint8_t sequence, uint8_t code, uint16_t a, uint16_t b) {
  RequestFrame frame = {{kRequestStart, sequence, code, static_cast<uint8_t>(a), static_cast<uint8_t>(a >> 8),
                         static_cast<uint8_t>(b), static_cast<uint8_t>(b >> 8), 0, 0, kRequestEnd}};
  const uint16_t crc = Crc16(frame.bytes + 1, kRequestBodyBytes);
  frame.bytes[1 + kRequestBodyBytes] = static_cast<uint8_t>(crc);
  frame.bytes[2 + kRequestBodyBytes] = static_cast<uint8_t>(crc >> 8);
  return frame;
}

inline RequestFrame EncodeRequest(Object object) {
  return EncodeRequest(0, static_cast<uint8_t>(object), 0, 0);
}

/// A single attempt. `payload` holds rubbish unless the result is Error::kNone.
template <class Port>
Error ExchangeFrame(Port& port, uint16_t gap_us, const RequestFrame& request, uint8_t* payload,
                    uint8_t size) {
  const auto transfer = [&](uint8_t out) -> uint8_t {
    const uint8_t in = port.Transfer(out);
    port.DelayUs(gap_us);
    return in;
  };

  for (const uint8_t byte : request.bytes) transfer(byte);
  for (uint8_t i = 0; i < kTurnaroundBytes; ++i) {
    const uint8_t byte = transfer(0);
    if (byte != kReady) return byte == 0 || byte == 0xFF ? Error::kNoAnswer : Error::kGarbled;
  }

  uint8_t sent_crc[kCrcBytes];
  for (uint8_t i = 0; i < size; ++i) payload[i] = transfer(0);
  for (uint8_t& byte : sent_crc) byte = transfer(0);
  if (transfer(0) != kReady) return Error::kGarbled;

  // Worked out afterwards, so that a slow master does not widen the gaps.
  const uint16_t crc = Crc16(payload, size, Crc16(request.bytes + 1, kRequestBytes - 1));
  return Crc16(sent_crc, kCrcBytes, crc) == 0 ? Error::kNone : Error::kGarbled;
}

}  // namespace bc100

#endif  // BC100_CLIENT_FRAME_H_
