// The processes that mpirun started together, or this one alone.
#pragma once

#include <string>
#include <vector>

namespace ifsfit::cli {

class Cluster {
 public:
  Cluster() = default;
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  virtual ~Cluster() = default;

  /// On rank 0, every rank's message in order; elsewhere nothing. All ranks must call it.
  virtual std::vector<std::string> gather(const std::string& message) { return {message}; }

  int rank = 0, size = 1;
  int local_rank = 0, local_size = 1;  ///< Among the processes on this machine.
};

/// MPI lives in a module that is loaded only under mpirun, so that the program starts quickly and
/// runs where MPI is not installed. The module exports this function; the caller owns the result.
extern "C" Cluster* ifsfit_join_mpi();

}  // namespace ifsfit::cli
