// Plays the finite element tool: it copies a design to standard output, with the stand-in's stress
// added to each run.

#include <fmt/format.h>

#include <iostream>

#include "client/examples/wing/stand_in.h"
#include "client/importers/table/input_table.h"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "Usage: fleettwin-example-wing DESIGN.csv\n";
    return 2;
  }
  try {
    fleettwin::InputTable design(argv[1], {}, {});
    for (const fleettwin::Heading& heading : design.headings()) {
      design.require(heading.name, fleettwin::Quantity::kOwn);
      fmt::print("{},", heading.name);
    }
    fmt::print("stress_range\n");
    while (design.next()) {
      std::map<std::string, double> inputs;
      for (std::size_t column = 0; column < design.headings().size(); ++column) {
        fmt::print("{},", inputs[design.headings()[column].name] = design.number(column));
      }
      fmt::print("{:.6g}\n", fleettwin::stand_in_stress(inputs));
    }
    return 0;
  } catch (const std::out_of_range&) {
    std::cerr << "The design needs every input of ranges.csv.\n";
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
  }
  return 1;
}
