#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "models/probability/prior.h"

namespace fleettwin {

struct Parent {
  std::string name;
  /// Its value in the step before.
  bool is_previous = false;
};

inline Parent previous(std::string name) {
  return {std::move(name), true};
}

/// What a node is computed from, for a whole column of particles.
struct NodeInputs {
  /// In the node's order. A parent of several columns has them end to end.
  std::vector<std::span<const double>> parents;
  /// A standard normal score for each particle, if the node is continuous.
  std::span<const double> noise;
  /// How many equal steps this one stands for. It may have a fraction.
  double repeats = 1;

  std::span<const double> operator[](std::size_t parent) const { return parents[parent]; }
};

using NodeFunction = std::function<void(const NodeInputs& inputs, std::span<double> values)>;

/// A conditional probability table.
struct DiscreteTable {
  std::vector<double> values;
  /// For each parent, the rising edges that cut it into bands. An edge belongs to the band above.
  std::vector<std::vector<double>> edges;
  /// For each combination of bands, with the last parent's changing fastest, each value's
  /// probability.
  std::vector<std::vector<double>> rows;
};

/// A variable of a dynamic Bayesian network.
struct Node {
  enum class Kind : std::uint8_t { kInput, kStatic, kDeterministic, kContinuous, kDiscrete };

  /// A root that is set from outside in every step, so that observing it needs no inference.
  static Node input(std::string name) { return {std::move(name)}; }
  /// A root that is drawn once, and shared by all steps.
  static Node constant(std::string name, const Prior& prior) {
    return {.name = std::move(name), .kind = Kind::kStatic, .prior = prior};
  }
  /// It is computed only once if all its parents are static or are computed once.
  static Node deterministic(std::string name, std::vector<Parent> parents, NodeFunction function,
                            std::size_t width = 1) {
    return {std::move(name), Kind::kDeterministic, std::move(parents), std::move(function), width};
  }
  /// A function of its parents and of fresh noise.
  static Node continuous(std::string name, std::vector<Parent> parents, NodeFunction function) {
    return {std::move(name), Kind::kContinuous, std::move(parents), std::move(function)};
  }
  /// If its first parent is its own previous value, with one band for each value, a step of many
  /// repeats stays put with the power of that probability.
  static Node discrete(std::string name, std::vector<Parent> parents, DiscreteTable table) {
    return {.name = std::move(name),
            .kind = Kind::kDiscrete,
            .parents = std::move(parents),
            .table = std::move(table)};
  }

  /// Before the first step it has that static node's value, and otherwise zero.
  Node starting_from(std::string static_node) && {
    start = std::move(static_node);
    return std::move(*this);
  }

  std::string name;
  Kind kind = Kind::kInput;
  std::vector<Parent> parents;
  NodeFunction function;
  std::size_t width = 1;
  Prior prior = Prior::fixed(0);
  DiscreteTable table;
  std::string start;
};

}  // namespace fleettwin
