#include "study/toml/passes.h"

#include "twinyield/error.h"

namespace twinyield {

void read_measurement(const Field& table, Attachments& attachments, StudyDefinition& study) {
  const auto board = [&](const Field& field) {
    std::string name = field.text().value_or("");
    try {
      if (!name.empty()) attachments.text_of(name);
    } catch (const InputError& error) {
      field.reject(std::string("cannot be used: ") + error.what());
    }
    return name;
  };
  MeasurementSetup& setup = study.measurement;
  setup = {.mixed_mode = table["mixed_mode"].text().value_or(""),
           .thru = board(table["thru"]),
           .reels = table["reels"].text().value_or(""),
           .sheet = table["sheet"].text().value_or("")};
  if (attachments.is_embedded(setup.reels)) attachments.text_of(setup.reels);
  for (const Field& port : table["ports"].entries())
    setup.ports += (setup.ports.empty() ? "" : ",") + port.text().value_or("");
  for (const Field& entry : table["remove"].entries()) setup.remove.push_back(board(entry));
  if (setup.remove.size() > 2) table["remove"].reject("must be one board for both ends, or one for each");
}

}  // namespace twinyield
