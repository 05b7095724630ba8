// The way into the MPI module.
#pragma once

#include "ifsfit/batch.hpp"

namespace ifsfit::cli {

/// MPI lives in a module that is loaded only under mpirun, so that the program starts quickly and
/// runs where MPI is not installed. The module exports this function; the caller owns the result.
extern "C" Cluster* ifsfit_join_mpi();

}  // namespace ifsfit::cli
