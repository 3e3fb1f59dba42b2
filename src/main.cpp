#include "drivers/chip.h"

__attribute__((OS_main)) int main() {
  bc100::ChipInit();
  for (;;) {
    bc100::ChipStep();
    bc100::ChipSleep();
  }
}
