#pragma once

#include <interfaces/highs_c_api.h>

#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "allotter/pair_table.hpp"

namespace allotter::mip {

static_assert(std::is_same_v<HighsInt, Index>, "HiGHS must be built with 32-bit indices");

/// One silent HiGHS instance on one thread. Only this folder sees HiGHS, and only through its C API.
class Highs {
 public:
  Highs() : handle_(Highs_create(), Highs_destroy) {
    if (!handle_) throw std::bad_alloc();
    set("output_flag", false);
    set("threads", 1);
  }

  [[nodiscard]] void* get() const { return handle_.get(); }

  void set(const char* name, bool value) const {
    require(Highs_setBoolOptionValue(get(), name, value), name);
  }
  void set(const char* name, int value) const { require(Highs_setIntOptionValue(get(), name, value), name); }
  void set(const char* name, double value) const {
    require(Highs_setDoubleOptionValue(get(), name, value), name);
  }
  void set(const char* name, const char* value) const {
    require(Highs_setStringOptionValue(get(), name, value), name);
  }

  static void require(HighsInt status, const char* what) {
    if (status == kHighsStatusError) throw std::runtime_error(std::string("HiGHS refused ") + what);
  }

 private:
  std::unique_ptr<void, void (*)(void*)> handle_;
};

}  // namespace allotter::mip
