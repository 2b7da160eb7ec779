// What a gauge read on a reel is one more observation of its inputs.
#pragma once

#include "analyses/fitting/unknowns.h"
#include "analyses/floor/reel_sheet.h"

namespace twinyield {

/// Returns the inputs that nearly every reel has a reading of its own for.
std::vector<const Input*> gauged_inputs(const StudyDefinition& study, std::span<const ListedReel> reels);

class Anchors {
 public:
  /// The listed length is a reading too, if the study lets the length scatter. Throws an InputError for a
  /// reading of an input that is not fitted.
  Anchors(const Unknowns& unknowns, const ListedReel& reel);

  /// Returns a prior that leans towards the readings, so that a fit starts on their side.
  [[nodiscard]] Gaussian leaning(Gaussian prior) const;
  /// Adds the readings to what the S-parameters say. One that they contradict is named in `remarks` instead.
  void add_to(Observation& observation, std::vector<std::string>& remarks) const;
  /// Says whether an observation has a reading of this score alone.
  static bool reads(const Observation& observation, Eigen::Index score);

 private:
  struct Anchor {
    Observation observation;
    std::string complaint;  ///< For when it is contradicted.
  };
  void add(const GaugeReading& reading, const std::string& file);

  const Unknowns& unknowns_;
  std::vector<Anchor> anchors_;
};

}  // namespace twinyield
