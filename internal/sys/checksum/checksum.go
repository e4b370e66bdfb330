// Package checksum is the one checksum of scjoin's own files: CRC-32C, which processors compute
// faster than they copy.
package checksum

import "hash/crc32"

func table() *crc32.Table { return crc32.MakeTable(crc32.Castagnoli) }

// Of returns the checksum of some data.
func Of(data []byte) uint32 { return Continue(0, data) }

// Continue returns the checksum of data that follows data with a checksum.
func Continue(sum uint32, data []byte) uint32 { return crc32.Update(sum, table(), data) }
