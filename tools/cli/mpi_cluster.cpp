// MPI's default error handler ends the whole job, so its calls need no checks.
#include <mpi.h>

#include <stdexcept>

#include "cluster.hpp"

namespace ifsfit::cli {
namespace {

class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    // Workers are threads, though only the one that joins ever calls MPI.
    if (provided < MPI_THREAD_FUNNELED)
      throw std::runtime_error(
          "this MPI does not allow threads; use one that does, or run `batch` without it");
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &local_rank);
    MPI_Comm_size(machine, &local_size);
    MPI_Comm_free(&machine);
  }

  /// A rank that leaves early must not finalise: it would wait for the others, as they for it.
  /// Leaving without makes mpirun end them all.
  ~MpiCluster() override {
    if (has_gathered_) MPI_Finalize();
  }

  std::vector<std::string> gather(const std::string& message) override {
    has_gathered_ = true;
    if (rank != 0) {
      MPI_Send(message.data(), static_cast<int>(message.size()), MPI_CHAR, 0, 0, MPI_COMM_WORLD);
      return {};
    }
    std::vector<std::string> messages{message};
    for (int sender = 1; sender < size; ++sender) {
      MPI_Status status;
      int length = 0;
      MPI_Probe(sender, 0, MPI_COMM_WORLD, &status);
      MPI_Get_count(&status, MPI_CHAR, &length);
      MPI_Recv(messages.emplace_back(length, ' ').data(), length, MPI_CHAR, sender, 0,
               MPI_COMM_WORLD, &status);
    }
    return messages;
  }

 private:
  bool has_gathered_ = false;
};

}  // namespace

Cluster* ifsfit_join_mpi() { return new MpiCluster; }

}  // namespace ifsfit::cli
