/* The stream triad, a = b + s c, on two threads. Prints the best rate in GB/s, counting three arrays. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  const long length = 10000000;
  double *a = malloc(length * sizeof *a), *b = malloc(length * sizeof *b), *c = malloc(length * sizeof *c), best = 0;
#pragma omp parallel for num_threads(2)
  for (long i = 0; i < length; i++) a[i] = b[i] = c[i] = i;
  for (int repeat = 0; repeat < 20; repeat++) {
    const double began = omp_get_wtime();
#pragma omp parallel for num_threads(2)
    for (long i = 0; i < length; i++) a[i] = b[i] + 3 * c[i];
    const double rate = 24e-9 * length / (omp_get_wtime() - began);
    if (rate > best) best = rate;
  }
  printf("%f\n", a[1] == 4 ? best : 0);
  return 0;
}
