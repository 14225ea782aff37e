#include "models/damage/wing/wing.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/damage/wing/paris_kernel.h"
#include "models/surrogate/response_slice.h"

namespace fleettwin {
namespace {

std::size_t input_of(const WingOptions& wing, std::string_view name) {
  return std::ranges::find(wing.inputs, name) - wing.inputs.begin();
}

template <class Rule>
void combine(std::span<const double> first, std::span<const double> second,
             std::span<double> values, const Rule& rule) {
#pragma omp simd
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = rule(first[i], second[i]);
  }
}

// A state that goes from 0 to 1 and stays there.
Node onset_node(const std::string& name, Parent driver, const Onset& onset) {
  DiscreteTable table{{0, 1}, {{0.5}, onset.from}, {{1, 0}}};
  for (const double probability : onset.probability) {
    table.rows.push_back({1 - probability, probability});
  }
  table.rows.resize(2 * table.rows.size(), {0, 1});
  return Node::discrete(name, {previous(name), std::move(driver)}, std::move(table));
}

void add_bolt(const WingOptions& wing, std::vector<Node>& nodes) {
  const auto load = [sd = wing.load_sd](const NodeInputs& in, std::span<double> out) {
    combine(in[0], in.noise, out,
            [sd](double measured, double noise) { return measured + sd * noise; });
  };
  const auto resistance = [decay = wing.bolt_decay](const NodeInputs& in, std::span<double> out) {
    const double kept = std::exp(decay * in.repeats);
    combine(in[0], in[0], out,
            [kept](double before, double) { return std::max(kept * before, 1e-100); });
  };
  const auto strain = [](const NodeInputs& in, std::span<double> out) {
    combine(in[0], in[1], out, std::divides());
  };

  DiscreteTable anchor{{wing.anchor_position}, {{0.5}}, {{1}, {0}}};
  for (std::size_t i = 0; i < wing.anchor_offsets.size(); ++i) {
    anchor.values.push_back(wing.anchor_position + wing.anchor_offsets[i]);
    anchor.rows[0].push_back(0);
    anchor.rows[1].push_back(wing.anchor_probabilities[i]);
  }
  nodes.insert(nodes.end(),
               {
                   Node::input("measured_load"),
                   Node::continuous("load", {{"measured_load"}}, load),
                   Node::constant("bolt_resistance", wing.bolt_resistance),
                   Node::deterministic("resistance", {previous("resistance")}, resistance)
                       .starting_from("bolt_resistance"),
                   Node::deterministic("load_over_resistance", {{"load"}, {"resistance"}}, strain),
                   onset_node("bolt_loose", {"load_over_resistance"}, wing.loosening),
                   Node::discrete("anchor", {{"bolt_loose"}}, anchor),
               });
}

void add_stress(const WingOptions& wing, const ResponseSlice::Axis& loads,
                std::vector<Node>& nodes) {
  const auto [nearest, farthest] = std::ranges::minmax(wing.anchor_offsets);
  const ResponseSlice::Axis anchors{input_of(wing, "anchor"),
                                    wing.anchor_position + std::min(nearest, 0.0),
                                    wing.anchor_position + std::max(farthest, 0.0)};
  const auto slice =
      std::make_shared<const ResponseSlice>(wing.surrogate, std::array{loads, anchors});
  std::vector<Parent> structure;
  for (const std::string& input : wing.inputs) {
    if (wing.parameters.contains(input)) {
      nodes.push_back(Node::constant(input, wing.parameters.at(input)));
      structure.push_back({input});
    }
  }
  const auto surface = [slice](const NodeInputs& in, std::span<double> out) {
    slice->prepare(in.parents, out);
  };
  nodes.push_back(Node::deterministic("stress_surface", structure, surface, slice->width()));

  const auto stress = [slice, loads](const NodeInputs& in, std::span<double> out) {
    slice->evaluate(in[0], in[1], in[2], in.parents.size() > 3 ? in[3] : in.noise, out);
    const auto load = in[1];
    for (std::size_t i = 0; i < out.size(); ++i) {
      if (load[i] > loads.max || load[i] < loads.min) {
        out[i] *= load[i] > 0 ? load[i] / std::clamp(load[i], loads.min, loads.max) : 0;
      }
    }
  };
  std::vector<Parent> parents{{"stress_surface"}, {"load"}, {"anchor"}};
  if (wing.surrogate_error_lasts) {
    nodes.push_back(Node::constant("surrogate_error", Prior::normal(0, 1)));
    parents.push_back({"surrogate_error"});
    nodes.push_back(Node::deterministic("stress_range", parents, stress));
  } else {
    nodes.push_back(Node::continuous("stress_range", parents, stress));
  }
}

void add_crack(const WingOptions& wing, std::vector<Node>& nodes) {
  const double scale = wing.shape_factor * std::sqrt(std::numbers::pi * wing.length_in_delta_k) /
                       wing.reference_delta_k;
  const auto factor = [scale](const NodeInputs& in, std::span<double> out) {
    const auto zone = in[0];
    const auto elastic = in[1];
    const auto plastic = in[2];
#pragma omp simd
    for (std::size_t i = 0; i < out.size(); ++i) {
      out[i] = scale * (elastic[i] + zone[i] * (plastic[i] - elastic[i]));
    }
  };
  const auto size = [](const NodeInputs& in, std::span<double> out) {
    grow_by_paris({in[0], in[1], in[2], in[3], in[4], in.repeats}, out);
  };
  nodes.insert(
      nodes.end(),
      {
          Node::constant("initial_size", wing.initial_size),
          Node::constant("critical_size", wing.critical_size),
          Node::constant("log10_rate", wing.log10_rate),
          Node::constant("exponent", wing.exponent),
          Node::constant("elastic_factor", wing.elastic_factor),
          Node::constant("plastic_factor", wing.plastic_factor),
          onset_node("plastic_zone", previous("crack_size"), wing.plastic_zone),
          Node::deterministic("factor", {{"plastic_zone"}, {"elastic_factor"}, {"plastic_factor"}},
                              factor),
          Node::deterministic(
              "crack_size",
              {previous("crack_size"), {"stress_range"}, {"factor"}, {"log10_rate"}, {"exponent"}},
              size)
              .starting_from("initial_size"),
      });
}

}  // namespace

NetworkOptions wing_network(const WingOptions& wing) {
  const std::size_t load = input_of(wing, "load");
  const auto [least, largest] = std::ranges::minmax(wing.surrogate->inputs()[load]);
  NetworkOptions network{
      .repaired_states = {"plastic_zone"}, .least_load = least, .largest_load = largest};
  add_bolt(wing, network.nodes);
  add_stress(wing, {load, least, largest}, network.nodes);
  add_crack(wing, network.nodes);
  return network;
}

}  // namespace fleettwin
