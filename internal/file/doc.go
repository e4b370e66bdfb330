// Package file is the wing for files as users have them: finding, decoding, sniffing, scanning and writing
// them, for sets and graphs alike.
package file
