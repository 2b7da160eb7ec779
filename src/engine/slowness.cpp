#include "engine/slowness.h"

namespace twinyield {

std::string why_slow(const StudyDefinition& study, const Acceleration& acceleration) {
  const std::string otherwise =
      "more threads or, for a run, fewer samples or `twinyield submit` would shorten it";
  if (!study.section.surrogate)
    return "model.surrogate = false has every cable solved in full; leaving that out, " + otherwise;
  if (!acceleration.expansion && acceleration.warning.empty())
    return "there are too few cables to pay for a surrogate, and each is solved in full; " + otherwise;
  if (!acceleration.expansion)
    return "no surrogate follows these tolerances, and every cable is solved in full; narrower tolerances, " +
           otherwise;
  if (!study.along.empty())
    return "each cable varies along its length, and is solved piece by piece; fewer frequencies, a lower "
           "highest one, " +
           otherwise;
  if (!acceleration.guard_bands.empty())
    return "each cable that is near a limit is solved in full; narrower tolerances, " + otherwise;
  return "there are many cables to solve at many frequencies; fewer frequencies or metrics, " + otherwise;
}

}  // namespace twinyield
