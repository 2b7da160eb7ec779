#include "section/field/dense_algebra.h"

#include <doctest/doctest.h>

#include "section/field/eigen_view.h"
#include "seeded.h"

namespace twinyield {
namespace {

PaddedMatrix random_matrix(size_t rows, size_t columns, Seeded& random) {
  PaddedMatrix matrix(rows, columns);
  for (size_t j = 0; j < columns; ++j) {
    for (size_t i = 0; i < rows; ++i) matrix(i, j) = random.uniform(-1, 1);
  }
  return matrix;
}

TEST_CASE("products and solutions are right at any size, on every instruction set") {
  on_every_instruction_set([](const std::string& name) {
    Seeded random(3);
    for (const size_t size : {1, 7, 8, 9, 25, 64, 101}) {
      INFO(size, " on ", name);
      PaddedMatrix general = random_matrix(size, size, random);
      PaddedMatrix unknowns = random_matrix(size, 1 + size % 11, random);
      PaddedMatrix definite(size, size);
      view_of(definite) = view_of(general).lazyProduct(view_of(general).transpose());
      view_of(definite).diagonal().array() += 1;
      for (const auto& [matrix, kind] :
           {std::pair(&general, Factors::Kind::general), {&definite, Factors::Kind::symmetric}}) {
        PaddedMatrix found = product(*matrix, unknowns);
        CHECK((view_of(found) - view_of(*matrix).lazyProduct(view_of(unknowns))).norm() < 1e-11);
        Factors(*matrix, kind).solve(found);
        CHECK((view_of(found) - view_of(unknowns)).norm() < 1e-9);
      }
      CHECK(Factors(definite, Factors::Kind::symmetric).has_positive_pivots());
      definite(size - 1, size - 1) = -1;
      CHECK_FALSE(Factors(definite, Factors::Kind::symmetric).has_positive_pivots());
    }
  });
}

}  // namespace
}  // namespace twinyield
