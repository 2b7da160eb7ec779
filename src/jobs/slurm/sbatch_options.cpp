#include "jobs/slurm/sbatch_options.h"

#include <algorithm>
#include <cstdlib>

#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield::slurm {
namespace {

struct OptionName {
  std::string_view name;
  std::string_view shortest;  ///< sbatch takes a long option cut down as far as this.
  char letter = 0;
};

bool is_long_form(std::string_view word, const OptionName& option) {
  const std::string_view name = word.substr(0, word.find('='));
  return name.starts_with(option.shortest) && option.name.starts_with(name);
}

/// Removes every use of an option that has a value, and returns the last value.
std::optional<std::string> take(Words& words, const OptionName& option) {
  std::optional<std::string> value;
  for (auto word = words.begin(); word != words.end();) {
    const bool is_short = option.letter != 0 && word->starts_with(std::string{'-', option.letter});
    if (!is_short && !is_long_form(*word, option)) {
      ++word;
      continue;
    }
    const bool is_joined = is_short ? word->size() > 2 : word->find('=') != std::string::npos;
    if (!is_joined && word + 1 == words.end())
      throw InputError("sbatch's option " + printable(*word) + " needs a value");
    value = is_joined ? word->substr(is_short ? 2 : word->find('=') + 1) : word[1];
    word = words.erase(word, word + (is_joined ? 1 : 2));
  }
  return value;
}

std::optional<std::string> variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr || *value == '\0' ? std::nullopt : std::optional<std::string>(value);
}

}  // namespace

SbatchOptions::SbatchOptions(Words words) : passed_on(std::move(words)) {
  if (take(passed_on, {"--array", "--ar", 'a'})) {
    throw InputError(
        "sbatch's --array would replace the list of shards; give their number with --jobs, and how many may "
        "run at once with --throttle");
  }
  if (take(passed_on, {"--wrap", "--wr"}))
    throw InputError("sbatch's --wrap would replace the jobs' scripts");
  // The scripts go to the result's folder in any case, and the working directory is what marks a job as ours.
  take(passed_on, {"--chdir", "--ch", 'D'});
  dependency = take(passed_on, {"--dependency", "--dep", 'd'}).value_or("");
  Words rest = passed_on;
  const std::string names =
      take(rest, {"--clusters", "--cluster", 'M'})
          .value_or(variable("SBATCH_CLUSTERS").value_or(variable("SLURM_CLUSTERS").value_or("")));
  for (const std::string_view name : split(names, ',')) {
    if (!name.empty()) clusters.emplace_back(name);
  }
  if (const auto count = take(rest, {"--cpus-per-task", "--cpus-per-t", 'c'}))
    cpus = std::max<uint64_t>(std::strtoull(count->c_str(), nullptr, 10), 1);
  // With a value, as in --exclusive=user, a job still shares its node.
  takes_whole_nodes = std::ranges::any_of(rest,
                                          [](const std::string& word) {
                                            return word.find('=') == std::string::npos &&
                                                   is_long_form(word, {"--exclusive", "--exclus"});
                                          }) ||
                      variable("SBATCH_EXCLUSIVE") == "exclusive";
  states_memory = take(rest, {"--mem", "--mem"}) || take(rest, {"--mem-per-cpu", "--mem-per-c"}) ||
                  take(rest, {"--mem-per-gpu", "--mem-per-g"}) || variable("SBATCH_MEM_PER_NODE") ||
                  variable("SBATCH_MEM_PER_CPU") || variable("SBATCH_MEM_PER_GPU");
}

}  // namespace twinyield::slurm
