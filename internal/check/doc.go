// Package check is the wing for what only tests and CI use: oracles, test tables, and the check of the API.
package check
