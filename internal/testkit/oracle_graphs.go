package testkit

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"
)

// A Graph has the nodes 0 to len(Labels)-1.
type Graph struct {
	Labels []string // by node
	Edges  []Edge
}

// An Edge is labelled and directed.
type Edge struct {
	From  int
	Label string
	To    int
}

// Directed returns the graph whose edges describe g's nodes in a direction.
func (g Graph) Directed(direction string) Graph {
	d := Graph{Labels: g.Labels}
	for _, e := range g.Edges {
		if direction != "backward" {
			d.Edges = append(d.Edges, Edge{e.From, "→" + e.Label, e.To})
		}
		if direction == "backward" || direction == "both" {
			d.Edges = append(d.Edges, Edge{e.To, "←" + e.Label, e.From})
		}
	}
	return d
}

// A Relation holds between some pairs of nodes.
type Relation map[[2]int]bool

// Classes numbers the classes of the nodes that are related both ways, by first node.
func (r Relation) Classes(nodes int) []int {
	classes, count := make([]int, nodes), 0
	for u := range classes {
		classes[u] = count
		for v := u - 1; v >= 0; v-- {
			if r[[2]int{u, v}] && r[[2]int{v, u}] {
				classes[u] = classes[v]
			}
		}
		count = max(count, classes[u]+1)
	}
	return classes
}

// refine starts from the pairs with equal labels, and k times, or for a negative k until
// nothing changes, keeps those that hold.
func (g Graph) refine(k int, holds func(previous Relation, u, v int) bool) Relation {
	var current Relation
	for round := 0; round <= k || k < 0; round++ {
		next := Relation{}
		for u := range g.Labels {
			for v := range g.Labels {
				if g.Labels[u] == g.Labels[v] && (round == 0 || holds(current, u, v)) {
					next[[2]int{u, v}] = true
				}
			}
		}
		if round > 0 && len(next) == len(current) {
			break
		}
		current = next
	}
	return current
}

// matches reports whether v can match each edge of u, to a related node.
func (g Graph) matches(r Relation, u, v int) bool {
	return !slices.ContainsFunc(g.Edges, func(e Edge) bool {
		return e.From == u && !slices.ContainsFunc(g.Edges, func(f Edge) bool {
			return f.From == v && f.Label == e.Label && r[[2]int{e.To, f.To}]
		})
	})
}

// Simulation has the pair (u, v) if v k-simulates u.
func (g Graph) Simulation(k int) Relation { return g.refine(k, g.matches) }

// Bisimulation has the pairs of k-bisimilar nodes.
func (g Graph) Bisimulation(k int) Relation {
	return g.refine(k, func(r Relation, u, v int) bool { return g.matches(r, u, v) && g.matches(r, v, u) })
}

// TraceDominance has the pair (u, v) if v has every trace of u of at most k edges. It
// follows each path of u, with the nodes at which v can be after the same trace.
func (g Graph) TraceDominance(k int) Relation {
	proven := map[string]bool{}
	var follow func(u int, others []int, k int, seen map[string]bool) bool
	follow = func(u int, others []int, k int, seen map[string]bool) bool {
		others = slices.DeleteFunc(others, func(v int) bool { return g.Labels[v] != g.Labels[u] })
		slices.Sort(others)
		others = slices.Compact(others)
		key := fmt.Sprint(u, others, max(k, -1))
		if len(others) == 0 || k == 0 || seen[key] || proven[key] {
			return len(others) > 0
		}
		seen[key] = true
		return !slices.ContainsFunc(g.Edges, func(e Edge) bool {
			var next []int
			for _, f := range g.Edges {
				if e.From == u && f.Label == e.Label && slices.Contains(others, f.From) {
					next = append(next, f.To)
				}
			}
			return e.From == u && !follow(e.To, next, k-1, seen)
		})
	}
	r := Relation{}
	for u := range g.Labels {
		for v := range g.Labels {
			if seen := map[string]bool{}; follow(u, []int{v}, k, seen) {
				r[[2]int{u, v}] = true
				maps.Copy(proven, seen)
			}
		}
	}
	return r
}

// DrawGraph draws a graph that may have cycles, self-loops, repeated edges, long chains,
// a hub, and both kinds of label.
func DrawGraph(t *rapid.T, mostNodes int) Graph {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	nodeLabels, edgeLabels := rapid.IntRange(1, 3).Draw(t, "node labels"), rapid.IntRange(1, 3).Draw(t, "edge labels")
	shape := rapid.SampledFrom([]string{"any", "acyclic", "chain", "hub"}).Draw(t, "shape")
	g := Graph{Labels: make([]string, rapid.IntRange(0, mostNodes).Draw(t, "nodes"))}
	n, extra := len(g.Labels), rapid.IntRange(0, 10).Draw(t, "density")
	add := func(from, to int) {
		g.Edges = append(g.Edges, Edge{from, []string{"", "a", "7"}[rng.IntN(edgeLabels)], to})
	}
	for u := range n {
		g.Labels[u] = []string{"", "x", "3"}[rng.IntN(nodeLabels)]
		if shape == "chain" && u > 0 {
			add(u, u-1)
		} else if shape == "hub" {
			add(0, u)
			add(min(1, n-1), u)
		}
	}
	for range n * extra * extra / 40 {
		if u, v := rng.IntN(n), rng.IntN(n); shape != "acyclic" || u < v {
			add(u, v)
		}
	}
	return g
}

// AllGraphs returns every graph of three nodes with one edge label, and of two nodes
// with two. The last node has a label of its own in every other one.
func AllGraphs() (all []Graph) {
	for _, c := range []struct{ nodes, labels int }{{3, 1}, {2, 2}} {
		for mask := range 2 << (c.nodes * c.nodes * c.labels) {
			g := Graph{Labels: make([]string, c.nodes)}
			g.Labels[c.nodes-1] = []string{"", "x"}[mask&1]
			for i := range c.nodes * c.nodes * c.labels {
				if mask>>(i+1)&1 == 1 {
					g.Edges = append(g.Edges, Edge{i % c.nodes, string(rune('a' + i/c.nodes/c.nodes)), i / c.nodes % c.nodes})
				}
			}
			all = append(all, g)
		}
	}
	return all
}

// SocialNetwork is Figure 1.1 of Luo's thesis, with its nodes numbered from 0.
func SocialNetwork() Graph {
	return Graph{
		[]string{"M", "M", "P", "P", "P", "P"},
		[]Edge{{2, "l", 0}, {0, "w", 1}, {1, "w", 1}, {4, "l", 1}, {3, "l", 2}, {0, "l", 3}, {1, "l", 5}},
	}
}
