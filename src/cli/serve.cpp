#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "cli/commands.h"
#include "cli/printing.h"
#include "serve/server.h"
#include "serve/workbench.h"

namespace twinyield::cli {
namespace {

/// Without a desktop, xdg-open would start a text browser in this terminal.
void open_in_browser(std::string address) {
  if (std::getenv("DISPLAY") == nullptr && std::getenv("WAYLAND_DISPLAY") == nullptr) return;
  // The browser gets a session of its own, so that it outlasts Ctrl-C.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  for (const int stream : {0, 1, 2}) posix_spawn_file_actions_addopen(&files, stream, "/dev/null", O_RDWR, 0);
  std::string program = "xdg-open";
  const std::array<char*, 3> words{program.data(), address.data(), nullptr};
  posix_spawnp(nullptr, words[0], &files, &attributes, words.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  posix_spawnattr_destroy(&attributes);
}

}  // namespace

ExitStatus serve_command(const Arguments& arguments) {
  // Every thread inherits this, so the signals come to `sigwait` alone.
  sigset_t stopping;
  sigemptyset(&stopping);
  sigaddset(&stopping, SIGINT);
  sigaddset(&stopping, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &stopping, nullptr);
  serve::Workbench bench(arguments.file, arguments.threads);
  {
    const serve::Server server(bench, arguments.port);
    arguments.json ? print_json({{"address", server.address()}}) : fmt::print("{}\n", server.address());
    if (!arguments.json && !arguments.quiet)
      fmt::print("Open this address in a browser. Ctrl-C here ends the page.\n");
    std::fflush(stdout);
    if (!arguments.no_browser) open_in_browser(server.address_for_one_visit());
    int signal = 0;
    sigwait(&stopping, &signal);
  }
  TextRows changes = bench.unsaved_changes();
  if (!changes.empty()) {
    Presentation out("These changes were not saved:");
    changes.insert(changes.begin(), {"", "in the file", "on the page"});
    out.table(changes, 3);
    fmt::print(stderr, "{}", out.as_text());
  }
  // The work at hand writes nothing, and may take long to stop.
  std::_Exit(kDone);
}

}  // namespace twinyield::cli
