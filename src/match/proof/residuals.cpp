#include "match/proof/residuals.hpp"

#include <algorithm>
#include <cmath>

#include "match/costs/row_kernels.hpp"

namespace allotter::match {

BasePrices::BasePrices(const Certificate& certificate, double margin)
    : of_rows(certificate.row_price), of_columns(certificate.column_price), remainder(of_columns.size()) {
  // Any two multiples of this, of the certificate's size, add up exactly.
  const double grid = std::ldexp(1.0, std::max(std::ilogb(certificate.magnitude()), -1000) - 51);
  const auto on_grid = [&](double price) { return std::nearbyint(price / grid) * grid; };
  for (double& price : of_rows) price = on_grid(price);
  for (std::size_t column = 0; column < of_columns.size(); ++column) {
    const double price = on_grid(of_columns[column]);
    of_columns[column] = std::min(on_grid(price + margin), 0.0);
    remainder[column] = price - of_columns[column];
  }
}

const double* Residuals::row(Index index, double* room) const {
  const auto& kernels = row_kernels::chosen();
  const row_kernels::PricedRow priced{costs_.row(index, room), base_.of_columns.data(), columns()};
  if (watched_ > -kInfinity && !kernels.slacks_are_exact(priced, base_.of_rows[index], watched_))
    met_rounding_ = true;
  kernels.slacks(priced, base_.of_rows[index], limit_, room);
  return room;
}

double Residuals::at(Index row, Index column) const {
  const double residual = costs_.at(row, column) - (base_.of_columns[column] + base_.of_rows[row]);
  return residual > limit_ ? kInfinity : residual;
}

}  // namespace allotter::match
