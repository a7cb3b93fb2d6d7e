// Times LEMON's network simplex on a transportation problem. Only `run` is timed: reading,
// building the graph and copying it into the solver are free.
//
// Usage and output are those of pot_flows.py.

#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <vector>

using Graph = lemon::SmartDigraph;
using Simplex = lemon::NetworkSimplex<Graph, int, std::int64_t>;

int main(int count, char** arguments) {
    if (count != 3) return 2;
    std::ifstream file(arguments[1], std::ios::binary);
    auto next = [&file] {
        std::int64_t figure = 0;
        file.read(reinterpret_cast<char*>(&figure), sizeof figure);
        return figure;
    };
    const int sites = next(), clients = next();
    Graph graph;
    Graph::NodeMap<int> supply(graph);
    Graph::ArcMap<std::int64_t> cost(graph);
    std::vector<Graph::Node> nodes;
    int spare = 0;
    for (int node = 0; node < sites + clients; ++node) {
        nodes.push_back(graph.addNode());
        spare += supply[nodes.back()] = node < sites ? next() : -next();
    }
    for (int site = 0; site < sites; ++site) {
        for (int client = 0; client < clients; ++client) {
            const auto arc = graph.addArc(nodes[site], nodes[sites + client]);
            cost[arc] = next();
        }
    }
    if (!file) return 2;
    if (spare > 0) {
        // One more client takes what is left over, for nothing.
        const auto sink = graph.addNode();
        supply[sink] = -spare;
        for (int site = 0; site < sites; ++site) {
            const auto arc = graph.addArc(nodes[site], sink);
            cost[arc] = 0;
        }
    }

    double least = 1e300, total = 0;
    for (int run = 0; run < std::atoi(arguments[2]); ++run) {
        Simplex simplex(graph);
        simplex.costMap(cost).supplyMap(supply);
        const auto started = std::chrono::steady_clock::now();
        if (simplex.run() != Simplex::OPTIMAL) return 1;
        const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - started;
        least = std::min(least, spent.count());
        total = simplex.totalCost<double>();
    }
    std::printf("{\"seconds\": %.9f, \"objective\": %.1f}\n", least, total);
}
