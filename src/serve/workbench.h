// The study that is being edited, with its history and its answers. There is one for all tabs, so a reload or
// a closed tab loses nothing.
//
// Each new text of the study is a revision. Each part of the page records the revision that it is of, and is
// current only while that is the latest.
#pragma once

#include <chrono>
#include <deque>
#include <nlohmann/json.hpp>

#include "serve/stages.h"
#include "serve/study_on_disk.h"
#include "serve/views.h"
#include "serve/worker.h"
#include "study/toml/file_fence.h"
#include "study/toml/problems.h"

namespace twinyield::serve {

/// Any thread may call it. A request that cannot be met throws an InputError, and changes nothing.
class Workbench {
 public:
  struct Download {
    std::string name, bytes;
  };

  /// Starts on the first answer. Throws an InputError unless the file is TOML.
  Workbench(const std::filesystem::path& file, int threads);

  /// Waits a second for anything newer than `version`. Returns the state, with the parts that are newer.
  Json state_after(uint64_t version);
  /// Does what a field or a button of the page asks for, and returns the revision that follows.
  uint64_t act(const Json& request);
  Download report();
  Download study();
  /// Returns the rows of `differences_between` the file and the page.
  TextRows unsaved_changes();

 private:
  struct Part {
    uint64_t version, revision;
    Json content;
  };
  /// What is known of the latest revision alone.
  struct Outcome {
    uint64_t wanted_cables = 0;
    bool is_whole = false;
    bool has_mistakes = false;
    StoredResult result = {};
    std::string proposed_text = {};
    std::string search_mistake = {};
  };
  enum class Activity : uint8_t { none, answering, searching };

  // These are called under the lock.
  void edit(const Json& request);
  void change_to(std::string text, bool is_new_step = true);
  void step_through(std::deque<std::string>& from, std::deque<std::string>& to);
  void revise(std::string text);
  void start(Activity activity);
  void rest();
  void show(const std::string& part, Json content);
  void show_form();
  void show_comparison();
  void announce();
  [[nodiscard]] std::string status() const;

  // These run on the worker, and change the state only through `unless_stopped`.
  void answer(const std::string& text, const std::stop_token& stop);
  void search(const std::string& text, const std::string& target, const std::stop_token& stop);
  void deliver(const Study& study, const Findings& findings, const std::stop_token& stop);
  YieldOptions options_until(const std::stop_token& stop);
  void unless_stopped(const std::stop_token& stop, const std::function<void()>& change);

  const std::filesystem::path path_;
  const int threads_;
  FileFence fence_;
  Stages stages_;

  std::mutex guard_;
  std::condition_variable news_;
  uint64_t version_ = 0;
  uint64_t revision_ = 0;
  StudyOnDisk file_;
  Design now_;
  std::optional<Design> kept_;
  std::deque<std::string> earlier_, undone_;
  std::string last_field_;  ///< The one whose edit made the latest step, if one did.
  std::vector<std::filesystem::file_time_type>
      dates_of_files_;  ///< Those that the study names make a revision too.
  std::string target_ = "99 %";
  std::vector<Problem> problems_;
  Outcome outcome_;
  std::map<std::string, Part> parts_;
  Activity activity_ = Activity::none;
  std::optional<double> progress_;
  std::string notice_;
  std::chrono::steady_clock::time_point announced_at_;

  Worker worker_;  ///< It comes last, and so ends first.
};

/// Returns a presentation as the page takes it.
Json part_of(const Presentation& view);

}  // namespace twinyield::serve
