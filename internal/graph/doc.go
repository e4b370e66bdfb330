// Package graph is the wing for what the graph packages share with the module cluster: supersteps, and the
// programs that run in them. What only the graph packages use is in graph/internal.
package graph
