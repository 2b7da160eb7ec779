#include "serve/workbench.h"

#include <fmt/format.h>

#include "analyses/opening/open_result.h"
#include "report/report.h"
#include "serve/form_edits.h"
#include "study/toml/rewrite.h"
#include "text/text.h"

namespace twinyield::serve {
namespace {

/// A mistake elsewhere may keep a study's reader from coming to a gauge's file.
void ask_for_files(const Node& node, const std::filesystem::path& folder) {
  std::string name(trim(node.value));
  std::ranges::replace(name, '\\', '/');
  if (node.key == "file") FileFence::ask_for(folder / name);
  for (const Node& child : node.children) ask_for_files(child, folder);
}

}  // namespace

Json part_of(const Presentation& view) { return {{"html", view.as_html()}, {"charts", view.charts()}}; }

Workbench::Workbench(const std::filesystem::path& file, int threads)
    : path_(file), threads_(threads), file_(file) {
  const Node document = parse_document(file_.text(), "");
  if (const Node* search = document.find("allocate"); search != nullptr && search->find("yield") != nullptr)
    target_ = search->find("yield")->value;
  try {
    parse_study(file_.text(), path_);
  } catch (const InputError&) {
    ask_for_files(document, path_.parent_path());
  }
  fence_.close();
  const std::scoped_lock lock(guard_);
  revise(file_.text());
}

void Workbench::announce() {
  ++version_;
  announced_at_ = std::chrono::steady_clock::now();
  news_.notify_all();
}

void Workbench::show(const std::string& part, Json content) {
  announce();
  parts_.insert_or_assign(part, Part{version_, revision_, std::move(content)});
}

void Workbench::show_form() {
  Form form(now_.text, printable(path_.string(), 400));
  form.place(problems_);
  show("form", form.as_json());
}

void Workbench::show_comparison() {
  show("comparison", kept_ ? part_of(comparison_view(*kept_, now_)) : Json());
}

void Workbench::start(Activity activity) {
  activity_ = activity;
  progress_.reset();
  notice_.clear();
  worker_.replace_task([this, activity, target = target_, text = now_.text](const std::stop_token& stop) {
    activity == Activity::searching ? search(text, target, stop) : answer(text, stop);
  });
  announce();
}

void Workbench::rest() {
  worker_.replace_task({});
  activity_ = Activity::none;
  announce();
}

void Workbench::revise(std::string text) {
  now_ = {std::move(text)};
  ++revision_;
  outcome_ = {};
  last_field_.clear();
  dates_of_files_ = fence_.dates();
  start(Activity::answering);
  // The old mistakes stay until the new text has been read, so that they do not flicker.
  show_form();
  show("proposal", {});
  show_comparison();
}

void Workbench::change_to(std::string text, bool is_new_step) {
  constexpr size_t kMostSteps = 200;
  if (text == now_.text) return;
  if (is_new_step) earlier_.push_back(now_.text);
  if (earlier_.size() > kMostSteps) earlier_.pop_front();
  undone_.clear();
  revise(std::move(text));
}

void Workbench::step_through(std::deque<std::string>& from, std::deque<std::string>& to) {
  if (from.empty()) return;
  to.push_back(now_.text);
  revise(std::move(from.back()));
  from.pop_back();
}

void Workbench::edit(const Json& request) {
  const std::string id = request.at("field");
  // One drag of a slider, or one spell of typing or choosing, is one step to undo. Each of its values is put
  // into the text that it started from, so that those on the way leave no trace.
  const bool continues = id == last_field_ && request.value("continues", false);
  const std::string start = continues ? earlier_.back() : now_.text;
  const Form form(start, "");
  const std::string text =
      rewritten(start, with_typed(form.document, form.field(id), request.value("value", "")));
  if (text == now_.text) return;
  if (text == start) {
    earlier_.pop_back();
    return revise(text);
  }
  change_to(text, !continues);
  last_field_ = id;
}

uint64_t Workbench::act(const Json& request) {
  const std::scoped_lock lock(guard_);
  const std::string action = request.at("action");
  if (request.at("revision") != revision_ && action != "cancel")
    throw InputError("the study was changed in another tab at the same moment, so this was not done");
  const auto keep = [&](std::optional<Design> design) {
    kept_ = std::move(design);
    show_comparison();
  };
  const std::map<std::string, std::function<void()>> actions{
      {"edit", [&] { edit(request); }},
      {"undo", [&] { step_through(earlier_, undone_); }},
      {"redo", [&] { step_through(undone_, earlier_); }},
      {"save", [&] { file_.save(now_.text); }},
      {"load", [&] { change_to((file_ = StudyOnDisk(path_)).text()); }},
      {"keep", [&] { keep(now_); }},
      {"forget", [&] { keep(std::nullopt); }},
      {"restore", [&] { change_to(kept_.value_or(now_).text); }},
      {"search",
       [&] {
         target_ = request.value("value", "");
         start(Activity::searching);
       }},
      {"accept", [&] { change_to(outcome_.proposed_text.empty() ? now_.text : outcome_.proposed_text); }},
      {"cancel", [&] { rest(); }},
      {"resume", [&] { start(Activity::answering); }}};
  if (!actions.contains(action)) throw InputError("there is no action " + printable(action));
  actions.at(action)();
  announce();
  return revision_;
}

std::string Workbench::status() const {
  const std::string so_far =
      fmt::format("{} of {} cables", grouped(now_.cables), grouped(outcome_.wanted_cables));
  std::string text = outcome_.has_mistakes ? "There is no answer until these mistakes are mended."
                     : outcome_.is_whole   ? "The answer is complete."
                     : now_.cables > 0     ? "Stopped, with an answer from " + so_far + "."
                                           : "Stopped before there was an answer.";
  if (activity_ == Activity::none) return text;
  text = activity_ == Activity::searching ? "Searching for tolerances\u2026"
         : now_.cables > 0                ? "A first answer, from " + so_far + ". Solving the rest\u2026"
                                          : "Solving\u2026";
  return notice_.empty() ? text : text + " " + capitalised(notice_) + ".";
}

Json Workbench::state_after(uint64_t version) {
  std::unique_lock lock(guard_);
  news_.wait_for(lock, std::chrono::seconds(1), [&] { return version_ != version; });
  if (fence_.dates() != dates_of_files_) {
    // The kept design's yields are of the earlier files too.
    if (kept_) kept_ = Design{kept_->text};
    revise(now_.text);
  }
  const bool is_idle = activity_ == Activity::none;
  const bool is_sound = outcome_.wanted_cables > 0 && !outcome_.has_mistakes;
  const bool is_saved = now_.text == file_.text();
  const bool conflicts = file_.seems_changed();
  const std::string name = printable(path_.filename().string());
  Json state{
      {"version", version_},
      {"revision", revision_},
      {"name", name},
      {"saved", conflicts  ? "changed on the disk"
                : is_saved ? (outcome_.has_mistakes ? "saved, with mistakes" : "saved")
                           : "not saved"},
      {"conflict",
       conflicts ? name + " has been changed by something else, so the page will not save over it. Load the "
                          "file, which can be undone, or download the page's study."
                 : ""},
      {"status", status()},
      {"is_whole", outcome_.is_whole},
      {"progress", progress_ ? Json(*progress_) : Json()},
      {"target", target_},
      {"search_mistake", outcome_.search_mistake},
      {"can",
       {{"undo", !earlier_.empty()},
        {"redo", !undone_.empty()},
        {"save", !is_saved && !conflicts},
        {"keep", now_.cables > 0},
        {"search", is_sound && activity_ != Activity::searching},
        {"cancel", !is_idle},
        {"resume", is_idle && !outcome_.is_whole && !outcome_.has_mistakes},
        {"report", (is_idle || outcome_.is_whole) && outcome_.result.in_memory != nullptr}}}};
  for (const auto& [key, part] : parts_) {
    Json& own = state["parts"][key] = {{"is_current", part.revision == revision_}};
    if (part.version > version) own["content"] = part.content;
  }
  return state;
}

Workbench::Download Workbench::report() {
  std::unique_lock lock(guard_);
  StoredResult result = outcome_.result;
  lock.unlock();
  if (!result.in_memory) throw InputError("there is no answer to report yet");
  result.path = path_;
  return {path_.stem().string() + ".html", report_of(result)};
}

Workbench::Download Workbench::study() {
  const std::scoped_lock lock(guard_);
  return {path_.filename(), file_.bytes_of(now_.text)};
}

TextRows Workbench::unsaved_changes() {
  const std::scoped_lock lock(guard_);
  return differences_between(file_.text(), now_.text);
}

}  // namespace twinyield::serve
