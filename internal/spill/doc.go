// Package spill is the wing for what waits outside memory: working folders, the external sort, rows as
// Arrow files, and the grouping and the dictionary that overflow into them. It knows no question.
package spill
