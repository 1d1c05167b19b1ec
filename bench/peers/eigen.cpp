// Spectra's side of the matrix benchmark. Each line of standard input is a request, ["load", "PATH"] or
// ["solve", SEED]; each answer is a line of JSON. PATH lists the order, then the lower triangle from 0.
#include <Eigen/Sparse>
#include <Spectra/MatOp/SparseSymMatProd.h>
#include <Spectra/SymEigsSolver.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <random>
#include <string>
#include <vector>

using Matrix = Eigen::SparseMatrix<double>;
using Product = Spectra::SparseSymMatProd<double>;

static Matrix load(const std::string &path) {
  std::ifstream file(path);
  int order, i, j;
  double value;
  file >> order;
  std::vector<Eigen::Triplet<double>> entries;
  while (file >> i >> j >> value) entries.emplace_back(i, j, value);
  Matrix matrix(order, order);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

static void solve(const Matrix &matrix, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<double> start(matrix.rows());
  for (double &entry : start) entry = std::uniform_real_distribution<>(-1, 1)(random);

  const auto began = std::chrono::steady_clock::now();
  Product product(matrix);
  // 20 vectors, as eigsh takes.
  Spectra::SymEigsSolver<Product> solver(product, 1, std::min<Eigen::Index>(20, matrix.rows()));
  solver.init(start.data());
  if (solver.compute(Spectra::SortRule::LargestAlge, 100000, 1e-8) < 1) {
    std::puts("{}");
    return;
  }
  const Eigen::MatrixXd vector = solver.eigenvectors();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
  std::printf("{\"seconds\": %.9g, \"value\": %.17g}\n", taken.count(), solver.eigenvalues()[0]);
}

int main() {
  Matrix matrix;
  for (std::string line; std::getline(std::cin, line); std::fflush(stdout)) {
    const std::string argument = line.substr(line.find(',') + 1);
    if (line.rfind("[\"load\"", 0) == 0) {
      matrix = load(argument.substr(1, argument.size() - 3));
      std::puts("{}");
    } else {
      solve(matrix, std::stoul(argument));
    }
  }
}
