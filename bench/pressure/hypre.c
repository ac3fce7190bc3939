/* BoomerAMG-PCG with one aggressive level on the 5-point or 7-point Laplacian, with a right-hand side of ones.
   Usage: mpirun -np 2 hypre NX NY NZ REPEATS. Prints one JSON line for each repeat. */
#include <stdio.h>
#include <stdlib.h>
#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

static HYPRE_ParVector constant(HYPRE_BigInt first, HYPRE_BigInt last, double value) {
  HYPRE_IJVector vector;
  HYPRE_ParVector result;
  HYPRE_IJVectorCreate(MPI_COMM_WORLD, first, last, &vector);
  HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
  HYPRE_IJVectorInitialize(vector);
  HYPRE_IJVectorAssemble(vector);
  HYPRE_IJVectorGetObject(vector, (void **)&result);
  HYPRE_ParVectorSetConstantValues(result, value);
  return result;
}

static HYPRE_ParCSRMatrix laplacian(const int *size, HYPRE_BigInt first, HYPRE_BigInt last) {
  const int dimension = size[2] > 1 ? 3 : 2, stride[3] = {1, size[0], size[0] * size[1]};
  HYPRE_IJMatrix matrix;
  HYPRE_ParCSRMatrix result;
  HYPRE_IJMatrixCreate(MPI_COMM_WORLD, first, last, first, last, &matrix);
  HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
  HYPRE_IJMatrixInitialize(matrix);
  for (HYPRE_BigInt row = first; row <= last; row++) {
    HYPRE_BigInt columns[7] = {row};
    double values[7] = {2 * dimension, -1, -1, -1, -1, -1, -1};
    HYPRE_Int count = 1;
    for (int axis = 0; axis < dimension; axis++) {
      const int at = row / stride[axis] % size[axis];
      if (at > 0) columns[count++] = row - stride[axis];
      if (at < size[axis] - 1) columns[count++] = row + stride[axis];
    }
    HYPRE_IJMatrixSetValues(matrix, 1, &count, &row, columns, values);
  }
  HYPRE_IJMatrixAssemble(matrix);
  HYPRE_IJMatrixGetObject(matrix, (void **)&result);
  return result;
}

int main(int argc, char **argv) {
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  HYPRE_Init();
  const int size[3] = {atoi(argv[1]), atoi(argv[2]), atoi(argv[3])};
  const long rows = (long)size[0] * size[1] * size[2];
  const HYPRE_BigInt first = rows * rank / ranks, last = rows * (rank + 1) / ranks - 1;
  HYPRE_ParCSRMatrix matrix = laplacian(size, first, last);
  HYPRE_ParVector b = constant(first, last, 1);

  for (int repeat = 0; repeat < atoi(argv[4]); repeat++) {
    HYPRE_ParVector x = constant(first, last, 0);
    HYPRE_Solver cg, amg;
    HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &cg);
    HYPRE_PCGSetTol(cg, 1e-8);
    HYPRE_PCGSetTwoNorm(cg, 1);
    HYPRE_BoomerAMGCreate(&amg);
    HYPRE_BoomerAMGSetAggNumLevels(amg, 1);
    HYPRE_BoomerAMGSetTol(amg, 0);
    HYPRE_BoomerAMGSetMaxIter(amg, 1);
    HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg);
    MPI_Barrier(MPI_COMM_WORLD);
    const double began = MPI_Wtime();
    HYPRE_ParCSRPCGSetup(cg, matrix, b, x);
    const double ready = MPI_Wtime();
    HYPRE_ParCSRPCGSolve(cg, matrix, b, x);
    const double ended = MPI_Wtime();
    HYPRE_Int iterations;
    double residual;
    HYPRE_PCGGetNumIterations(cg, &iterations);
    HYPRE_PCGGetFinalRelativeResidualNorm(cg, &residual);
    if (rank == 0) {
      printf("{\"version\": \"%s\", \"setup\": %f, \"solve\": %f, \"iterations\": %d, \"residual\": %g}\n",
             HYPRE_RELEASE_VERSION, ready - began, ended - ready, iterations, residual);
    }
    HYPRE_BoomerAMGDestroy(amg);
    HYPRE_ParCSRPCGDestroy(cg);
  }
  HYPRE_Finalize();
  MPI_Finalize();
  return 0;
}
