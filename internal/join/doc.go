// Package join is the wing for the set join: relations and their dictionary, the question, the kernels that
// the algorithms share, the reducers, the plans, and the executors for memory and for the disk.
package join
