#include "core/run/cooperation.hpp"

#include <chrono>
#include <future>

#include "core/run/parallel.hpp"

namespace allotter {

void search_and_exchange(Run& run, const std::function<void()>& search,
                         const std::function<std::string()>& encode,
                         const std::function<void(std::string_view)>& decode) {
  if (run.ranks() == 1) {
    search();
    return;
  }
  std::promise<void> ending;
  const std::future<void> ended = ending.get_future();
  const auto exchange_until_all_end = [&] {
    constexpr std::chrono::milliseconds kInterval(100);
    if (run.options().work_limit) ended.wait();
    for (bool all_ended = false; !all_ended;) {
      all_ended = ended.wait_for(kInterval) == std::future_status::ready;
      const bool is_interrupted = run.stop_reason() == StopReason::interrupt;
      for (const std::string& bytes :
           run.swap_with_peers(message::pack(all_ended, is_interrupted) + encode())) {
        std::string_view rest = bytes;
        bool has_ended = false;
        bool was_interrupted = false;
        message::unpack(rest, has_ended, was_interrupted);
        decode(rest);
        all_ended = all_ended && has_ended;
        if (was_interrupted) run.stop(StopReason::interrupt);
      }
    }
  };
  run_together(2, [&](int thread) {
    try {
      thread == 0 ? search() : exchange_until_all_end();
    } catch (...) {
      run.stop(StopReason::interrupt);
      if (thread == 0) ending.set_value();
      throw;
    }
    if (thread == 0) ending.set_value();
  });
}

}  // namespace allotter
