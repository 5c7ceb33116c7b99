#include "tools/cli/program.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <exception>
#include <new>

#include <fmt/core.h>

#include "tilegraph/version.h"
#include "tools/cli/help.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/parse_arguments.h"
#include "tools/cli/suggestions.h"

namespace tilegraph::tools {
namespace {

bool IsHelpFlag(const std::string& word) { return word == "--help" || word == "-h"; }

int ExitStatus(std::string_view command, const Status& status) {
  if (status.ok()) return 0;
  Notice(fmt::format("{}: {}", command, Describe(status)));
  DieIfInterrupted();
  if (!IsUsageError(status)) return 1;
  Notice(fmt::format("Try \"{} --help\".", command));
  return 2;
}

int PrintAndExit(std::string_view command, std::string_view text) {
  Output out;
  out.Write(text);
  return ExitStatus(command, out.Commit());
}

// RocksDB is not exception-safe: if it cannot allocate or start a thread, it terminates the
// process. That is expected under a limit on memory, so it is then reported as an error.
void PrepareForMemoryLimit() {
  const auto is_limited = [](auto resource) {
    rlimit limit = {};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  };
  if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA)) return;
#ifdef M_ARENA_MAX
  mallopt(M_ARENA_MAX, 1);  // Each further arena reserves 64 MiB of address space.
#endif
  std::set_terminate([] {
    constexpr std::string_view kMessage =
        "tilegraph: out of memory, or cannot start a thread; raise the limit of ulimit -v or -d\n";
    [[maybe_unused]] const ssize_t ignored = write(STDERR_FILENO, kMessage.data(), kMessage.size());
    _exit(1);
  });
}

Status RunAndFlush(Verb* verb) {
  Output out;
  try {
    const Status status = verb->Run(&out);
    const Status written = out.Commit();
    return status.ok() ? written : status;
  } catch (const std::bad_alloc&) {
    return Status::Aborted("out of memory");
  } catch (const std::exception& error) {
    return Status::Aborted(error.what());
  }
}

}  // namespace

int RunVerb(std::string_view command, Verb* verb, const std::vector<std::string>& arguments) {
  // A file that outgrows its limit then gives an error, as on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  PrepareForMemoryLimit();
  Syntax syntax;
  verb->Declare(&syntax);
  const auto end_of_flags = std::find(arguments.begin(), arguments.end(), "--");
  if (std::any_of(arguments.begin(), end_of_flags, IsHelpFlag)) {
    return PrintAndExit(command, VerbHelp(command, syntax));
  }
  const Status parsed = ParseArguments(syntax, arguments);
  return ExitStatus(command, parsed.ok() ? RunAndFlush(verb) : parsed);
}

int RunProgram(const std::vector<std::unique_ptr<Verb>>& verbs,
               const std::vector<std::string>& arguments) {
  std::vector<Syntax> syntaxes(verbs.size());
  for (size_t i = 0; i < verbs.size(); ++i) verbs[i]->Declare(&syntaxes[i]);
  if (arguments.empty()) {
    Notice(ProgramHelp(syntaxes));
    return 2;
  }
  if (arguments[0] == "--version") {
    return PrintAndExit("tilegraph", fmt::format("tilegraph {}\n", tilegraph_version()));
  }
  const bool help = arguments[0] == "help" || IsHelpFlag(arguments[0]);
  if (help && arguments.size() == 1) return PrintAndExit("tilegraph", ProgramHelp(syntaxes));

  const std::string& name = arguments[help ? 1 : 0];
  std::vector<std::string> rest(arguments.begin() + 1, arguments.end());
  if (help) rest = {"--help"};
  std::vector<std::string> known = {"help", "--version"};
  for (size_t i = 0; i < verbs.size(); ++i) {
    known.push_back(syntaxes[i].name);
    if (name == known.back() || (!name.empty() && name == syntaxes[i].alias)) {
      return RunVerb("tilegraph " + known.back(), verbs[i].get(), rest);
    }
  }
  return ExitStatus("tilegraph",
                    UsageError("there is no verb " + Excerpt(name) + DidYouMean(name, known)));
}

}  // namespace tilegraph::tools
