// The watchdog: a reset after 125 ms without a control tick, and the alarm clock in power-down.
#pragma once

namespace bc100 {

/// True if the last reset was the watchdog's. Call first, with interrupts off.
bool WatchdogInit();

void WatchdogFeed();

/// Powers down for one watchdog period. False if the link kept the chip awake or woke it early.
bool PowerDownOnce();

/// Idles until any interrupt.
void Idle();

}  // namespace bc100
