// Package sys is the wing for the machine: vector kernels, threads, memory and its budget, temporary files,
// checksums and the making of errors.
package sys
