/* liblbfgs's seconds per iteration on the chain of bench/solver/chain.mjs, less the objective's.
   Usage: lbfgs N MEMORY ITERATIONS */
#include <lbfgs.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double inside, first, last;
static int size, warm, done;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static double chain(void *unused, const double *x, double *g, int padded, double step) {
  double began = now(), f = 0;
  for (int i = 0; i < size; i++) {
    double link = x[i] - (i > 0 ? x[i - 1] : 0), cube = x[i] * x[i] * x[i];
    f += link * link + cube * x[i] / 4;
    g[i] = cube + 2 * link;
    if (i > 0) g[i - 1] -= 2 * link;
  }
  inside += now() - began;
  return f;
}

static int mark(void *unused, const double *x, const double *g, double f, double xnorm, double gnorm,
                double step, int n, int iteration, int trials) {
  last = now() - inside;
  if (iteration == warm) first = last;
  done = iteration;
  return 0;
}

int main(int count, char **words) {
  lbfgs_parameter_t parameters;
  lbfgs_parameter_init(&parameters);
  size = atoi(words[1]);
  parameters.m = atoi(words[2]);
  warm = 2 * parameters.m;
  parameters.max_iterations = warm + atoi(words[3]);
  parameters.epsilon = 0;
  double *x = lbfgs_malloc(size);
  for (int i = 0; i < size; i++) x[i] = sin((double)i * i);
  lbfgs(size, x, NULL, chain, mark, NULL, &parameters);
  if (done <= warm) return 1;
  printf("%g\n", (last - first) / (done - warm));
  return 0;
}
