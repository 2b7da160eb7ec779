#include "jobs/slurm/slurm.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>

#include "text/shell.h"
#include "text/text.h"

namespace twinyield::slurm {
namespace {

/// Runs a command and returns what it prints. Its own complaints go to our standard error.
std::optional<std::string> output_of(const std::string& command) {
  std::fflush(stdout);
  std::FILE* pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) return std::nullopt;
  std::string output;
  std::array<char, 4096> buffer{};
  while (const size_t count = std::fread(buffer.data(), 1, buffer.size(), pipe))
    output.append(buffer.data(), count);
  return pclose(pipe) == 0 ? std::optional(output) : std::nullopt;
}

uint64_t number_after(const std::string& text, std::string_view name, uint64_t otherwise) {
  const size_t at = text.find(name);
  const size_t digits = at == std::string::npos ? at : text.find_first_of("0123456789", at);
  return digits == std::string::npos ? otherwise : std::strtoull(&text[digits], nullptr, 10);
}

}  // namespace

bool is_on_path() { return output_of("command -v sbatch").has_value(); }

uint64_t largest_array() {
  constexpr uint64_t kSlurmsDefault = 1001;
  const std::string config = output_of("scontrol show config 2>/dev/null").value_or("");
  const uint64_t size = number_after(config, "MaxArraySize", kSlurmsDefault);
  if (size == 0) throw std::runtime_error("this cluster allows no job arrays (its MaxArraySize is 0)");
  return std::clamp<uint64_t>(number_after(config, "max_array_tasks", size), 1, size);
}

std::string submit(const Words& command) {
  const std::string output = output_of(shell_command(command)).value_or("");
  const std::string job = output.substr(0, output.find_first_not_of("0123456789"));
  if (job.empty()) throw std::runtime_error("Slurm did not take the job: " + shell_command(command));
  return job;
}

void cancel(const std::string& job) { output_of(shell_command({"scancel", job})); }

std::optional<std::vector<Task>> queue() {
  const auto output = output_of(shell_command(
      {"squeue", "--noheader", "--all", "--array", fmt::format("--user={}", getuid()), "--format=%F|%K|%r"}));
  if (!output) return std::nullopt;
  std::vector<Task> tasks;
  for (const std::string& line : lines_of(*output)) {
    const std::vector<std::string_view> parts = split(line, '|');
    if (parts.size() != 3) continue;
    tasks.push_back({std::string(trim(parts[0])), std::strtoull(std::string(parts[1]).c_str(), nullptr, 10),
                     parts[2].starts_with("DependencyNever")});
  }
  return tasks;
}

}  // namespace twinyield::slurm
