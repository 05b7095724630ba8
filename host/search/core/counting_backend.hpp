// The back end as a search sees it. It counts the work and the bytes of every call, and ends the
// search between calls when its time is up.
#pragma once

#include "backend/backend.hpp"
#include "search/core/search_log.hpp"

namespace ifsfit {

/// Like its log, it is for one thread at a time.
class CountingBackend : public Backend {
 public:
  CountingBackend(Backend& backend, SearchLog& record) : log(record), backend_(backend) {}

  void serve(const AnyOrder& order) override;
  std::string name() const override { return backend_.name(); }
  std::string hardware() const override { return backend_.hardware(); }

  SearchLog& log;

 protected:
  Backend& uncounted() const { return backend_; }

 private:
  template <class Call>
  typename Call::Result run_whole(const Call& call);
  template <class Call>
  typename Call::Result run_in_parts(const Call& call);

  Backend& backend_;
};

}  // namespace ifsfit
