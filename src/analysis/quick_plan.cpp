#include "analysis/quick_plan.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "analysis/population.h"

namespace twinyield {
namespace {

/// The places of C, C_lossy and L among a part's coefficients. The rest of Z follows.
enum Leading : uint8_t { kCapacitance, kLossyCapacitance, kInductance, kLeadingCount };

/// Ordinary cables from a stream of their own, with the nominal one in lane 0 and wherever there is no other.
std::vector<Cable> pilot_cables(const LinkModel& model) {
  constexpr SamplingPlan kPlan{SamplingMethod::sobol, kTileSize, 0x9170'7777};
  std::vector<Cable> cables = first_possible_cables(model.study, kPlan, kTileSize - 1);
  std::erase_if(cables, [&](const Cable& cable) { return !model.expansion->covers(cable); });
  cables.insert(cables.begin(), kTileSize - cables.size(), model.study.nominal);
  return cables;
}

std::array<double, 4> product_of(const Modal<double>& a, const Modal<double>& b) {
  return {(a.dd * b.dd + a.cc * b.cc) / 2 + a.dc * b.dc, (a.dd * b.dd - a.cc * b.cc) / 2,
          a.dd * b.dc + a.dc * b.cc, a.dc * b.dd + a.cc * b.dc};
}

}  // namespace

QuickPlan::QuickPlan(const LinkModel& model)
    : model_(model), expansion_(*model.expansion), frequencies_(model.study.frequencies.size()) {
  for (size_t part = 0; part < kModalEntries; ++part)
    rest_counts_[part] = expansion_.start_of(part + 1) - expansion_.start_of(part) - kLeadingCount;
  if (model.study.line != LineModel::exact ||
      std::ranges::find(model.losses, Loss::skew) != model.losses.end())
    return;
  const std::vector<Cable> pilots = pilot_cables(model);
  std::vector<Tile> scratch;
  std::vector<Tile> coefficients(expansion_.coefficient_count());
  expansion_.find_coefficients(std::span(pilots).first<kTileSize>(), scratch, coefficients);
  Tile lengths;
  std::ranges::transform(pilots, lengths.begin(), &Cable::length);
  const auto cables = std::make_unique<Cables>();
  load(coefficients, lengths, *cables);
  nominal_product_ = cables->main.product[0][0];
  load(coefficients, lengths, *cables);

  // Where more than this are in doubt, most tiles would be solved twice.
  constexpr int kMostInDoubt = 1;
  Tile ignored;
  const std::vector<double*> rows(model.losses.size(), ignored.data());
  for (size_t f = 0; f < frequencies_.size(); ++f) {
    frequencies_[f] = plan_frequency(f, coefficients, lengths);
    if (std::popcount(solve(*cables, f, rows)) > kMostInDoubt) frequencies_[f].reset();
  }
}

std::optional<QuickFrequency> QuickPlan::plan_frequency(size_t f, std::span<const Tile> coefficients,
                                                        const Tile& lengths) const {
  // A line further from its ports than this rings, and magnifies the rounding.
  constexpr double kWorstMismatch = 3;
  constexpr double kBeyondPilots = 2.5;
  const StudyDefinition& study = model_.study;
  const double phase = kTwoPi * study.frequencies[f] * std::sqrt(nominal_product_);
  if (phase < 1e-3 || phase > 1e6) return std::nullopt;
  PerMetreTile tile;
  expansion_.evaluate(coefficients, f, tile);
  double split = 0;
  double shift = 0;
  double mismatch = 1;
  for (size_t lane = 0; lane < kTileSize; ++lane) {
    const auto [z, y] = tile.get(lane);
    const double area = square(lengths[lane]);
    const Complex h = area * ((z.dd * y.dd + z.cc * y.cc) / 2.0 + z.dc * y.dc);
    const Complex n = (z.dd * y.dd - z.cc * y.cc) / 2.0;
    const Complex q_squared =
        square(area) * (n * n + (z.dd * y.dc + z.dc * y.cc) * (z.dc * y.dd + z.cc * y.dc));
    split = std::max(split, std::norm(q_squared) / std::norm(4.0 * h));
    shift = std::max(shift, std::abs(std::sqrt((std::sqrt(std::norm(h)) - h.real()) / 2) - phase));
    for (const double ratio : {std::norm(z.dd) / std::norm(y.dd), std::norm(z.cc) / std::norm(y.cc)})
      mismatch = std::max({mismatch, ratio / square(square(study.port_impedance)),
                           square(square(study.port_impedance)) / ratio});
  }
  mismatch = std::sqrt(std::sqrt(mismatch));
  if (mismatch > kWorstMismatch) return std::nullopt;
  const std::span<const Complex> basis = expansion_.basis_at(f);
  QuickFrequency quick(study.frequencies[f], basis[kLossyCapacitance], nominal_product_,
                       kBeyondPilots * std::sqrt(std::sqrt(split)), 0.1 + kBeyondPilots * shift);
  quick.doubt *= static_cast<float>(square(mismatch));
  for (size_t part = 0; part < kModalEntries; ++part) {
    for (const Complex weight : basis.subspan(expansion_.start_of(part) + kLeadingCount, rest_counts_[part]))
      quick.rest_weights.emplace_back(weight);
  }
  if (!study.fixtures.empty() && !quick.set_fixtures(study.fixtures[f])) return std::nullopt;
  return quick;
}

void QuickPlan::load(std::span<const Tile> coefficients, const Tile& lengths, Cables& cables) const {
  const double port = model_.study.port_impedance;
  const std::array<const Tile*, kModalEntries> parts{&coefficients[expansion_.start_of(0)],
                                                     &coefficients[expansion_.start_of(1)],
                                                     &coefficients[expansion_.start_of(2)]};
  Tile per_port;
  for (size_t k = 0; k < kTileSize; ++k) per_port[k] = lengths[k] / port;
  QuickCables& main = cables.main;
  for (size_t k = 0; k < kTileSize; ++k) {
    const auto matrix = [&](Leading which, double scale, Modal<SingleTile>& kept) {
      const Modal<double> m = scale * from_parts(parts[0][which][k], parts[1][which][k], parts[2][which][k]);
      kept.dd[k] = static_cast<float>(m.dd);
      kept.cc[k] = static_cast<float>(m.cc);
      kept.dc[k] = static_cast<float>(m.dc);
      return m;
    };
    const Modal<double> inductance = matrix(kInductance, per_port[k], main.inductance);
    std::array<double, 4> product =
        product_of(inductance, matrix(kCapacitance, lengths[k] * port, main.capacitance));
    const std::array<double, 4> lossy =
        product_of(inductance, matrix(kLossyCapacitance, lengths[k] * port, main.lossy_capacitance));
    product[0] -= nominal_product_;
    for (size_t i = 0; i < product.size(); ++i) {
      main.product[i][k] = static_cast<float>(product[i]);
      main.lossy_product[i][k] = static_cast<float>(lossy[i]);
    }
  }
  cables.rest.resize(coefficients.size() - size_t{kModalEntries} * kLeadingCount);
  auto term = cables.rest.begin();
  for (size_t part = 0; part < kModalEntries; ++part) {
    for (size_t i = 0; i < rest_counts_[part]; ++i, ++term) {
      for (size_t k = 0; k < kTileSize; ++k)
        (*term)[k] = static_cast<float>(parts[part][kLeadingCount + i][k] * per_port[k]);
    }
  }
}

uint64_t QuickPlan::solve(const Cables& cables, size_t frequency, std::span<double* const> decibels) const {
  const std::optional<QuickFrequency>& quick = frequencies_[frequency];
  return quick ? solve_quick_line(cables.main, {cables.rest, rest_counts_}, *quick, model_.losses, decibels)
               : ~uint64_t{0};
}

}  // namespace twinyield
