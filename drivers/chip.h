// Joins the charger to the chip. An application calls ChipInit() once, then ChipStep() in its loop.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// Sets up the peripherals, starts the watchdog and enables interrupts.
void ChipInit();

/// Runs the charger's Step() if a tick is due, and applies its outputs. True if it did. Call it at least once
/// a millisecond, or the guards react late; after 125 ms without it, the watchdog resets the chip.
bool ChipStep();

/// Sleeps until there may be work: in idle, or in power-down for as long as the charger has nothing to do.
void ChipSleep();

}  // namespace bc100
