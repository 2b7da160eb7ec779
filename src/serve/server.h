#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <thread>

namespace httplib {
class Server;
struct Request;
struct Response;
}  // namespace httplib

namespace twinyield::serve {

class Workbench;

/// The largest body of a request. docs/page.md states it.
inline constexpr size_t kMaxRequestBytes = 100'000;

/// Serves one workbench on 127.0.0.1, from threads of its own, for as long as it lives.
class Server {
 public:
  /// Port 0 takes any that is free. Throws an InputError if the port cannot be had.
  Server(Workbench& bench, int port);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  [[nodiscard]] std::string address() const { return origin_ + "/?token=" + token_; }
  /// Returns an address that leads to that one, but only once. Other users can read a browser's command line.
  [[nodiscard]] std::string address_for_one_visit() const { return origin_ + "/?ticket=" + ticket_; }

 private:
  /// Returns true if it has answered the request, which must then go no further.
  bool turns_away(const httplib::Request& request, httplib::Response& response);

  std::string token_, ticket_, origin_;
  std::atomic<bool> is_ticket_used_ = false;
  std::unique_ptr<httplib::Server> http_;
  std::jthread listener_;
};

/// Returns the page, with the charting library and the scripts in it.
std::string_view page();

}  // namespace twinyield::serve
