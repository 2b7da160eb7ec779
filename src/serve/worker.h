#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace twinyield::serve {

/// A thread that does only the latest task that it was given.
class Worker {
 public:
  /// A task must not throw.
  using Task = std::function<void(const std::stop_token&)>;

  Worker() = default;
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { replace_task({}); }

  /// Tells the task at hand to stop, and does not wait for that. The new one may be empty.
  void replace_task(Task task);

 private:
  void work(const std::stop_token& end);

  std::mutex guard_;
  std::condition_variable_any wake_;
  Task next_;
  std::stop_source stop_;
  std::jthread thread_{std::bind_front(&Worker::work, this)};
};

}  // namespace twinyield::serve
