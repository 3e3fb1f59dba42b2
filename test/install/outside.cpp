// A master with no charger on its bus. It succeeds if the library sends something and reports the silence.
#include <bc100/client.h>
#include <bc100/client_settings.h>
#include <bc100/names.h>

namespace {

struct OpenBus {
  uint8_t Transfer(uint8_t /*byte*/) {
    used = true;
    return 0xFF;
  }
  static void DelayUs(uint16_t /*us*/) {}

  bool used = false;
};

}  // namespace

int main() {
  OpenBus bus;
  bc100::Client<OpenBus> charger(bus);
  return !charger.ReadStatus() && bus.used ? 0 : 1;
}
