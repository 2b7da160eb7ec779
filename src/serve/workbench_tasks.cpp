// The workbench's long work: the answer to a revision, and the search for tolerances.
#include <charconv>

#include "analyses/analysis.h"
#include "analyses/opening/open_result.h"
#include "engine/solvable.h"
#include "serve/form_edits.h"
#include "serve/workbench.h"
#include "study/toml/rewrite.h"
#include "text/text.h"

namespace twinyield::serve {
namespace {

/// A study that reads well may still be refused. Each line of that message then starts with its place.
std::vector<Problem> problems_in(const std::exception& error, const std::string& name) {
  if (const auto* listed = dynamic_cast<const StudyError*>(&error)) return listed->problems;
  std::vector<Problem> problems;
  for (std::string_view line : split(error.what(), '\n')) {
    Origin origin{name};
    if (take_prefix(line, name + ":")) {
      const char* end = std::from_chars(line.begin(), line.end(), origin.line).ptr;
      line = {end, line.end()};
      take_prefix(line, ":");
    }
    problems.push_back({"", origin, std::string(trim(line))});
  }
  return problems;
}

}  // namespace

void Workbench::unless_stopped(const std::stop_token& stop, const std::function<void()>& change) {
  // A task is stopped under this lock too, so nothing of an older revision can slip in.
  const std::scoped_lock lock(guard_);
  if (!stop.stop_requested()) change();
}

YieldOptions Workbench::options_until(const std::stop_token& stop) {
  const auto progress = [this, stop](uint64_t done, uint64_t total) {
    if (stop.stop_requested()) throw std::runtime_error("stopped");
    unless_stopped(stop, [&] {
      if (done == 0 || std::chrono::steady_clock::now() - announced_at_ < std::chrono::milliseconds(200))
        return;
      progress_ = static_cast<double>(done) / static_cast<double>(total);
      announce();
    });
  };
  const auto notice = [this, stop](const std::string& text) {
    unless_stopped(stop, [&] {
      notice_ = text;
      announce();
    });
  };
  return {.output = {}, .threads = threads_, .progress = progress, .notice = notice};
}

void Workbench::deliver(const Study& study, const Findings& findings, const std::stop_token& stop) {
  const uint64_t cables = findings.summary->run()->samples;
  bool is_news = false;
  unless_stopped(stop, [&] {
    // Work that was cancelled starts again from its first stage.
    is_news = cables >= now_.cables;
    if (!is_news) return;
    now_.cables = cables;
    outcome_.result = findings.stored;
    now_.figures = figures_of(study, findings);
    if (kept_ && kept_->text == now_.text && cables >= kept_->cables) kept_ = now_;
    show("verdict", part_of(verdict_view(study, findings)));
    if (kept_) show_comparison();
  });
  if (!is_news || !findings.stored.in_memory) return;
  Json charts = part_of(charts_view(study, findings));
  unless_stopped(stop, [&] { show("charts", std::move(charts)); });
}

void Workbench::answer(const std::string& text, const std::stop_token& stop) {
  try {
    const Study study = parse_study(text, path_);
    require_solvable(study.definition());
    Json drawing = part_of(drawing_view(study));
    unless_stopped(stop, [&] {
      outcome_.wanted_cables = study.definition().sampling.samples;
      show("drawing", std::move(drawing));
      if (!std::exchange(problems_, {}).empty()) show_form();
    });
    stages_.answer(study, options_until(stop),
                   [&](const Findings& findings) { deliver(study, findings, stop); });
    unless_stopped(stop, [&] {
      outcome_.is_whole = true;
      rest();
    });
  } catch (const std::exception& error) {
    unless_stopped(stop, [&] {
      problems_ = problems_in(error, printable(path_.string(), 400));
      // `run` gives no verdict on this study, so a first answer does not stand either.
      outcome_ = {.has_mistakes = true};
      now_ = {text};
      for (const char* part : {"verdict", "charts"}) {
        if (parts_.contains(part)) parts_.at(part).revision = 0;
      }
      show_form();
      show_comparison();
      rest();
    });
  }
}

void Workbench::search(const std::string& text, const std::string& target, const std::stop_token& stop) {
  unless_stopped(stop, [&] {
    outcome_.proposed_text = outcome_.search_mistake = "";
    show("proposal", {});
  });
  std::string proposed;
  std::string mistake;
  Json view;
  try {
    const Study study = parse_study(
        text, path_,
        trim(target).empty() ? std::vector<std::string>() : std::vector{"allocate.yield=" + target});
    const Findings findings = analyse(analysis_of_command("allocate"), study, {{options_until(stop)}});
    proposed =
        rewritten(text, with_tolerances(parse_document(text, ""), study, findings.new_study.value_or(study)));
    view = part_of(proposal_view(study, findings));
  } catch (const std::exception& error) {
    mistake = problems_in(error, printable(path_.string(), 400)).at(0).message;
  }
  unless_stopped(stop, [&] {
    std::tie(outcome_.proposed_text, outcome_.search_mistake) = std::tie(proposed, mistake);
    show("proposal", std::move(view));
    outcome_.is_whole ? rest() : start(Activity::answering);
  });
}

}  // namespace twinyield::serve
