#pragma once

#include "formats/charge_log.h"
#include "tools/commands.h"

namespace bc100::tools {

/// The flags that say what a log's header does not.
inline void AddLogOptions(Command& command, formats::LogOptions& log) {
  const auto add = [&command](const std::string& flag, const std::string& quantity,
                              formats::LogOptions::Column& column, std::vector<std::string> units) {
    command
        .Add("--" + flag + "-column", column.name, "Heading or number of the log's " + quantity + " column")
        .ValueName("NAME");
    command.Add("--" + flag + "-unit", column.unit, "Its unit, if the header gives none")
        .Choices(std::move(units));
  };
  add("time", "time", log.time, {"s", "ms", "min", "h", "h:mm:ss", "m:ss", "h:mm"});
  add("voltage", "voltage", log.voltage, {"V", "mV"});
  add("current", "current", log.current, {"A", "mA"});
  add("temp", "temperature", log.temperature, {"C", "F", "K"});
  command.Add("--decimal", log.decimal, "The log's decimal mark, if its numbers leave that open")
      .Choices({"point", "comma"});
}

}  // namespace bc100::tools
