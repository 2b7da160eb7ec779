#include "text/suggestions.h"

#include <algorithm>
#include <array>
#include <vector>

#include "text/text.h"

namespace twinyield {
namespace {

struct Equivalent {
  std::string_view words;  ///< What people write, divided by spaces.
  std::string_view needs;  ///< The advice applies only where this is among the choices.
  std::string_view advice;
};

// clang-format off
constexpr auto kEquivalents = std::to_array<Equivalent>({
    {"step steps step_size increment", "points", "give the number of values as points, which is (stop - start) / step + 1"},
    {"skin skin_thickness", "outer_skin_thickness", "say which skin, as inner_skin_thickness or outer_skin_thickness"},
    {"skin_permittivity skin_dk", "outer_skin_permittivity", "say which skin, as inner_skin_permittivity or outer_skin_permittivity"},
    {"foam expansion void_ratio porosity", "foaming", "the share of gas is foaming, as foaming = \"45 %\""},
    {"rq rms_roughness surface_roughness", "roughness", "the RMS roughness is roughness"},
    {"overlap seam overlap_width", "overlap_step", "describe an overlapped seam by overlap_step, overlap_void and overlap_angle"},
    {"liner backing pet polyester tape", "liner_thickness", "a film inside the metal is liner_thickness, with liner_permittivity"},
    {"strands stranded stranding strand_count strand_diameter", "diameter", "stranded conductors are outside the model, which has only solid round wires"},
    {"twist twist_rate twist_pitch twist_length lay lay_length", "pitch", "a twisted pair is outside the model, whose wires run parallel"},
    {"twist twist_rate twist_pitch twist_length lay lay_length", "offset", "a twisted pair is outside the model, whose wires run parallel"},
    {"braid braided braid_coverage braid_angle coverage picks carriers", "shield", "a braid is outside the model, whose shield is solid metal"},
    {"braid braided braid_coverage braid_angle coverage picks carriers", "slot_width", "a braid is outside the model, whose shield is solid metal"},
    {"braid braided", "wrapped", "a braid is outside the model, whose shield is solid metal"},
    {"spiral helical spiral_wrap spiral_pitch wrap_pitch wrap_angle helix_angle", "slot_width", "a spiral wrap is outside the model, as its suck-out is a three-dimensional effect"},
    {"spiral helical", "wrapped", "a spiral wrap is outside the model, as its suck-out is a three-dimensional effect"},
    {"insulation_thickness wall wall_thickness", "insulation_diameter", "give the outer diameter, as insulation_diameter"},
    {"od outer_diameter dielectric_diameter", "insulation_diameter", "the diameter over the insulation is insulation_diameter"},
    {"awg gauge size", "diameter", "write diameter = \"26 AWG\""},
    {"radius", "diameter", "give twice that, as diameter"},
    {"conductivity resistivity metal", "material", "write material = \"copper\", or a conductivity as material = \"5.8e7 S/m\""},
    {"eccentricity concentricity", "offset", "give the conductor's distance off centre, as offset"},
    {"cpk tolerance sigma", "material", "it belongs with its input, as diameter = { mean = \"0.72 mm\", tolerance = \"0.01 mm\", cpk = 1.33 }"},
    {"std stdev stddev sd standard_deviation", "sigma", "the standard deviation is sigma"},
    {"tol", "tolerance", "write tolerance"},
    {"nominal value average avg target", "mean", "the nominal value is mean"},
    {"lsl usl", "tolerance", "give the mean and the tolerance either side of it, with cpk"},
    {"gaussian gauss", "normal", "the Gaussian distribution is normal"},
    {"spc tc tpc", "copper", "for plated copper, give material = \"copper\" with plating and plating_thickness"},
    {"sdd21 insertion_loss attenuation", "il", "the insertion loss is il, in positive decibels"},
    {"sdd11 return_loss", "rl", "the return loss is rl, in positive decibels"},
    {"scd21", "tctl", "the loss from Scd21 is tctl, in positive decibels"},
    {"sdc21", "lctl", "the loss from Sdc21 is lctl, in positive decibels"},
    {"scd11", "tcl", "the loss from Scd11 is tcl, in positive decibels"},
    {"sdc11", "lcl", "the loss from Sdc11 is lcl, in positive decibels"},
});
// clang-format on

std::vector<std::string> words_of(std::string_view key) {
  std::string text(key);
  std::ranges::replace_if(text, [](char c) { return c == '.' || c == '-' || c == ' '; }, '_');
  const std::vector<std::string_view> words = split(text, '_');
  return {words.begin(), words.end()};
}

/// Counts the edits by the optimal string alignment distance (Damerau 1964), in which a swap is one edit.
size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector distance(a.size() + 1, std::vector<size_t>(b.size() + 1));
  for (size_t i = 0; i <= a.size(); ++i) {
    for (size_t j = 0; j <= b.size(); ++j) {
      distance[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      distance[i][j] = std::min({distance[i - 1][j] + 1, distance[i][j - 1] + 1,
                                 distance[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        distance[i][j] = std::min(distance[i][j], distance[i - 2][j - 2] + 1);
    }
  }
  return distance.back().back();
}

/// One changed letter turns a short word into another word, as "step" into "stop". So a short word is taken
/// as mistyped only if a letter is doubled, missing or swapped, or if it is a plural.
bool is_mistyped(std::string written, std::string word) {
  const auto digits = [](std::string text) {
    std::erase_if(text, [](char c) { return c < '0' || c > '9'; });
    return text;
  };
  if (written == word || written == word + "s") return true;
  if (written.empty() || word.empty() || digits(written) != digits(word)) return false;
  const size_t distance = edit_distance(written, word);
  if (word.size() > 5) return distance <= (word.size() > 9 ? 2 : 1);
  if (distance > 1 || word.size() < 3 || written[0] != word[0]) return false;
  if (written.size() < word.size()) return word.size() > 3;
  if (written.size() == word.size()) return std::ranges::is_permutation(written, word);
  written.erase(std::ranges::unique(written).begin(), written.end());
  word.erase(std::ranges::unique(word).begin(), word.end());
  return written == word;
}

std::string letters_of(std::string_view key) {
  std::string text;
  for (const std::string& word : words_of(key)) text += word;
  return text;
}

}  // namespace

std::string one_of(std::span<const std::string> choices) {
  std::string text;
  for (size_t i = 0; i < choices.size(); ++i)
    text += (i == 0 ? "" : i + 1 == choices.size() ? " or " : ", ") + choices[i];
  return text;
}

std::vector<std::string> mistyped_as(std::string_view written, std::span<const std::string> choices) {
  written = written.substr(0, 64);
  std::vector<std::string> alike;
  std::ranges::copy_if(choices, std::back_inserter(alike),
                       [&](const std::string& choice) { return letters_of(written) == letters_of(choice); });
  if (alike.empty()) {
    std::ranges::copy_if(choices, std::back_inserter(alike), [&](const std::string& choice) {
      return std::ranges::equal(words_of(written), words_of(choice), is_mistyped);
    });
  }
  return alike;
}

std::string suggestion(std::string_view written, std::span<const std::string> choices) {
  if (choices.empty()) return "there is none to choose";
  for (const auto& [words, needs, advice] : kEquivalents) {
    const std::vector<std::string_view> known = split(words, ' ');
    if (std::ranges::find(known, written) != known.end() &&
        std::ranges::find(choices, needs) != choices.end())
      return std::string(advice);
  }
  const std::vector<std::string> alike = mistyped_as(written, choices);
  return alike.empty() ? "expected " + one_of(choices) : "did you mean " + one_of(alike) + "?";
}

}  // namespace twinyield
