// The master's library. Header-only C++11 with no heap, for AVR and host alike. Give it a port:
//
//     struct Port {
//       uint8_t Transfer(uint8_t byte);  // SPI mode 0, MSB first, at most kMaxClockHz
//       void DelayUs(uint16_t us);       // at least that long
//     };
//
//     Port port;
//     bc100::Client<Port> charger(port);
//     if (const auto status = charger.ReadStatus()) Show(status.value);
//
// Every call blocks, for a bounded time. client_settings.h adds the settings and the calibration.
#ifndef BC100_CLIENT_H_
#define BC100_CLIENT_H_

#include <stdint.h>

#include "bc100/client_frame.h"
#include "bc100/commands.h"
#include "bc100/protocol.h"
#include "bc100/status.h"

namespace bc100 {

/// A value, or why there is none. After an error it is all zeros, unless the call says otherwise.
template <class T>
struct Reply {
  Error error;
  T value;

  explicit operator bool() const { return error == Error::kNone; }
};

struct ClientOptions {
  uint16_t byte_gap_us = kByteGapUs;
  uint8_t attempts = 3;             ///< For each frame, with an idle gap before each retry.
  uint16_t busy_timeout_ms = 1000;  ///< Counts the waits only, since the client has no clock.
};

template <class Port>
class Client {
 public:
  /// `port` must outlive the client. Nothing is sent until the first call.
  explicit Client(Port& port, const ClientOptions& options = ClientOptions())
      : port_(port), options_(options) {}

  /// Answers for a charger of any protocol version; every other call fails with Error::kVersion.
  Reply<Identity> ReadIdentity() {
    const Reply<Greeting> greeting = Exchange<Greeting>(EncodeRequest(Object::kGreeting));
    identity_ = greeting.value.identity;
    sequence_ = greeting.value.receipt.sequence;
    return {greeting.error, identity_};
  }

  Reply<Status> ReadStatus() { return Read<Status>(Object::kStatus); }

  Reply<uint16_t> ReadAdc(AdcChannel channel) {
    return Execute(Command::kReadAdc, static_cast<uint8_t>(channel));
  }

  /// After an error, `bytes` is filled only in part.
  Error ReadEeprom(uint16_t address, uint8_t* bytes, uint16_t count) {
    for (uint16_t done = 0; done < count;) {
      const Reply<uint16_t> pair = Execute(Command::kReadEeprom, static_cast<uint16_t>(address + done));
      if (!pair) return pair.error;
      bytes[done++] = static_cast<uint8_t>(pair.value);
      if (done < count) bytes[done++] = static_cast<uint8_t>(pair.value >> 8);
    }
    return Error::kNone;
  }

  /// Waits until the charger has connected that bay and tried. PackPage::result says how that went.
  Reply<PackPage> ReadPackPage(uint8_t bay, uint8_t page, uint16_t timeout_s = 30) {
    const Reply<uint16_t> asked = Execute(Command::kReadPage, bay, page);
    if (!asked) return {asked.error, PackPage()};
    for (uint32_t waited_ms = 0; waited_ms <= timeout_s * uint32_t{1000}; waited_ms += kPagePollMs) {
      const Reply<PackPage> reply = Read<PackPage>(Object::kPackPage);
      if (!reply || reply.value.result != ChipResult::kPending) return reply;
      DelayMs(kPagePollMs);
    }
    return {Error::kTimeout, PackPage()};
  }

  Error Inhibit() { return Execute(Command::kInhibit, 1).error; }
  Error Resume() { return Execute(Command::kInhibit, 0).error; }
  Error EnableBay(uint8_t bay) { return Execute(Command::kEnableBay, bay, 1).error; }
  Error DisableBay(uint8_t bay) { return Execute(Command::kEnableBay, bay, 0).error; }
  Error Start(uint8_t bay) { return Execute(Command::kStart, bay).error; }
  Error ClearFault(uint8_t bay) { return Execute(Command::kClearFault, bay).error; }
  Error Discharge(uint8_t bay) { return Execute(Command::kDischarge, bay).error; }
  /// Repeat it within kOutputTimeoutS, or the output stops.
  Error SetOutput(uint16_t current_ma, uint16_t voltage_mv) {
    return Execute(Command::kSetOutput, current_ma, voltage_mv).error;
  }

  /// Runs any command, once however often its frame has to be sent. A refusal keeps the answer word.
  Reply<uint16_t> Execute(Command command, uint16_t a = 0, uint16_t b = 0) {
    const Error connection = Connect();
    if (connection != Error::kNone) return {connection, 0};

    // 0 is what the charger holds after a reset, so a command with that number might not run.
    sequence_ = static_cast<uint8_t>(sequence_ == 0xFF ? 1 : sequence_ + 1);
    const RequestFrame request = EncodeRequest(sequence_, static_cast<uint8_t>(command), a, b);
    for (uint32_t waited_ms = 0; waited_ms <= options_.busy_timeout_ms; ++waited_ms) {
      const Reply<Receipt> receipt = Exchange<Receipt>(request);
      if (!receipt) return {receipt.error, 0};
      if (receipt.value.sequence == sequence_ && receipt.value.result != Result::kBusy) {
        return {ErrorFor(receipt.value.result), receipt.value.value};
      }
      DelayMs(1);
    }
    Disconnect();
    return {Error::kTimeout, 0};
  }

  void DelayMs(uint16_t ms) {
    for (; ms > 0; --ms) port_.DelayUs(1000);
  }

  /// How many frames had to be sent again, modulo 65,536: a measure of the wiring.
  uint16_t retries() const { return retries_; }  // NOLINT(modernize-use-nodiscard): C++11

 private:
  static constexpr uint8_t kPagePollMs = 50;

  static Error ErrorFor(Result result) {
    switch (result) {
      case Result::kDone: return Error::kNone;
      case Result::kBusy: return Error::kTimeout;
      case Result::kUnsupported: return Error::kUnsupported;
      case Result::kBadArgument: return Error::kBadArgument;
      case Result::kCharging: return Error::kCharging;
      case Result::kInvalid: return Error::kInvalid;
    }
    return Error::kVersion;
  }

  /// Learns the charger's version and its last sequence number: first of all, and after any failure.
  Error Connect() {
    if (identity_.protocol_version == kProtocolVersion) return Error::kNone;
    const Error error = ReadIdentity().error;
    if (error != Error::kNone) return error;
    return identity_.protocol_version == kProtocolVersion ? Error::kNone : Error::kVersion;
  }

  void Disconnect() { identity_ = Identity(); }

  template <class T>
  Reply<T> Read(Object object) {
    const Error connection = Connect();
    if (connection != Error::kNone) return {connection, T()};
    return Exchange<T>(EncodeRequest(object));
  }

  /// A frame that only woke the charger is made up for by the retry, like any other that was lost.
  template <class T>
  Reply<T> Exchange(const RequestFrame& request) {
    Reply<T> reply = Reply<T>();
    for (uint8_t attempt = 1;; ++attempt) {
      reply.error = ExchangeFrame(port_, options_.byte_gap_us, request,
                                  reinterpret_cast<uint8_t*>(&reply.value), sizeof(T));
      if (reply) return reply;
      DelayMs(kIdleGapMs);  // After the last attempt too, so that the next call starts in step.
      if (attempt >= options_.attempts) break;
      ++retries_;
    }
    Disconnect();
    return {reply.error, T()};
  }

  Port& port_;
  ClientOptions options_;
  Identity identity_ = Identity();
  uint8_t sequence_ = 0;
  uint16_t retries_ = 0;
};

}  // namespace bc100

#endif  // BC100_CLIENT_H_
