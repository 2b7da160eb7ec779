#include "serve/server.h"

#include <fmt/format.h>
#include <httplib.h>

#include <charconv>
#include <random>

#include "serve/workbench.h"
#include "text/text.h"

namespace twinyield::serve {
namespace {

constexpr const char* kPlainText = "text/plain; charset=utf-8";

std::string new_secret() {
  std::random_device source;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", source(), source(), source(), source());
}

/// Takes as long wherever the two differ.
bool is_secret(std::string_view given, std::string_view secret) {
  unsigned difference = given.size() == secret.size() ? 0 : 1;
  for (size_t i = 0; i < std::min(given.size(), secret.size()); ++i)
    difference |= static_cast<unsigned>(given[i] ^ secret[i]);
  return difference == 0;
}

/// Any port will do, as the near end of a tunnel may have another.
bool is_this_machine(std::string_view host) {
  const bool has_name =
      take_prefix(host, "127.0.0.1") || take_prefix(host, "localhost") || take_prefix(host, "[::1]");
  return has_name && (host.empty() || (take_prefix(host, ":") &&
                                       host.find_first_not_of("0123456789") == std::string_view::npos));
}

/// Returns the largest number for a text that is not one.
uint64_t number_in(std::string_view text) {
  uint64_t number = UINT64_MAX;
  return std::from_chars(text.begin(), text.end(), number).ptr == text.end() ? number : UINT64_MAX;
}

/// The library would compress a plain body, which takes longer than the answer did.
void send(httplib::Response& response, std::string body, const char* type) {
  const size_t size = body.size();
  response.set_content_provider(
      size, type, [body = std::move(body)](size_t offset, size_t length, httplib::DataSink& sink) {
        return offset + length <= body.size() && sink.write(body.data() + offset, length);
      });
}

void send(httplib::Response& response, Workbench::Download download) {
  std::string name;
  for (const char byte : download.name) name += fmt::format("%{:02X}", static_cast<unsigned char>(byte));
  response.set_header("Content-Disposition", "attachment; filename*=UTF-8''" + name);
  send(response, std::move(download.bytes), "application/octet-stream");
}

/// A request is one flat object. A deep one would exhaust the stack as it is copied.
Json action_in(const std::string& body) {
  return Json::parse(body, [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
    if (depth > 1) throw InputError("the request is not one of the page's");
    return true;
  });
}

void explain_failure(const httplib::Request& /*request*/, httplib::Response& response,
                     const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const std::exception& error) {
    response.status = dynamic_cast<const InputError*>(&error) != nullptr        ? 409
                      : dynamic_cast<const Json::exception*>(&error) != nullptr ? 400
                                                                                : 500;
    response.set_content(error.what(), kPlainText);
  }
}

void add_routes(httplib::Server& http, Workbench& bench) {
  using httplib::Request;
  using httplib::Response;
  http.Get("/", [](const Request&, Response& response) {
    send(response, std::string(page()), "text/html; charset=utf-8");
  });
  http.Get("/state", [&](const Request& request, Response& response) {
    const uint64_t version = request.has_param("after") ? number_in(request.get_param_value("after")) : 0;
    send(response, json_text(bench.state_after(version)), "application/json");
  });
  http.Post("/action", [&](const Request& request, Response& response) {
    send(response, json_text({{"revision", bench.act(action_in(request.body))}}), "application/json");
  });
  http.Get("/report", [&](const Request&, Response& response) { send(response, bench.report()); });
  http.Get("/study", [&](const Request&, Response& response) { send(response, bench.study()); });
  http.set_exception_handler(explain_failure);
}

}  // namespace

bool Server::turns_away(const httplib::Request& request, httplib::Response& response) {
  const auto refuse = [&](int status, const std::string& why) {
    response.status = status;
    response.set_content(why + "\n", kPlainText);
    return true;
  };
  const std::string host = request.get_header_value("Host");
  if (!is_this_machine(host) ||
      (request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host))
    return refuse(403, "twinyield answers only its own page, at 127.0.0.1 or localhost");
  if (request.path == "/" && is_secret(request.get_param_value("ticket"), ticket_) &&
      !is_ticket_used_.exchange(true)) {
    response.set_redirect("/?token=" + token_, 303);
    return true;
  }
  if (!is_secret(request.get_param_value("token"), token_))
    return refuse(403, "open the whole address that `twinyield serve` printed, with its token");
  // The library would read or unpack such a body without a limit.
  const bool has_length = request.has_header("Content-Length");
  if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
      (request.method != "GET" && !has_length))
    return refuse(411, "a request must state its length, and not be compressed");
  if (has_length && number_in(request.get_header_value("Content-Length")) > kMaxRequestBytes)
    return refuse(413, fmt::format("a request may have at most {} bytes", grouped(kMaxRequestBytes)));
  return false;
}

Server::Server(Workbench& bench, int port)
    : token_(new_secret()), ticket_(new_secret()), http_(std::make_unique<httplib::Server>()) {
  // Each tab holds a thread while it waits for news, and a browser opens spare connections.
  constexpr size_t kThreads = 16;
  http_->new_task_queue = [] { return new httplib::ThreadPool(kThreads); };
  // The unread body of a refused request must not be taken for the next request.
  http_->set_keep_alive_max_count(1).set_keep_alive_timeout(1).set_tcp_nodelay(true);
  // The library's default would let a second program share the port.
  http_->set_socket_options([](int socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  http_->set_default_headers(
      {{"Cache-Control", "no-store"},
       {"Referrer-Policy", "same-origin"},
       {"X-Content-Type-Options", "nosniff"},
       {"Content-Security-Policy",
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; "
        "connect-src 'self'; form-action 'none'; frame-ancestors 'none'"}});
  http_->set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
    // The library would cut even a refusal into these ranges.
    const_cast<httplib::Request&>(request).ranges.clear();
    using Outcome = httplib::Server::HandlerResponse;
    return turns_away(request, response) ? Outcome::Handled : Outcome::Unhandled;
  });
  add_routes(*http_, bench);
  const int bound = port == 0                                ? http_->bind_to_any_port("127.0.0.1")
                    : http_->bind_to_port("127.0.0.1", port) ? port
                                                             : -1;
  if (bound < 0)
    throw InputError(
        fmt::format("cannot listen on port {}, which may be in use; choose another with --port", port));
  origin_ = fmt::format("http://127.0.0.1:{}", bound);
  listener_ = std::jthread([this] { http_->listen_after_bind(); });
  // Until then, `stop` would do nothing.
  while (!http_->is_running()) std::this_thread::yield();
}

Server::~Server() { http_->stop(); }

}  // namespace twinyield::serve
