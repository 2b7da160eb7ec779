#include "serve/worker.h"

#include <utility>

namespace twinyield::serve {

void Worker::replace_task(Task task) {
  const std::scoped_lock lock(guard_);
  std::exchange(stop_, {}).request_stop();
  next_ = std::move(task);
  wake_.notify_one();
}

void Worker::work(const std::stop_token& end) {
  std::unique_lock lock(guard_);
  while (wake_.wait(lock, end, [&] { return next_ != nullptr; })) {
    const Task task = std::exchange(next_, {});
    const std::stop_token stop = stop_.get_token();
    lock.unlock();
    task(stop);
    lock.lock();
  }
}

}  // namespace twinyield::serve
