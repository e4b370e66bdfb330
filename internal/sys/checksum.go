package sys

import "hash/crc32"

// This file is the one checksum of scjoin's own files: CRC-32C, which processors compute
// faster than they copy.

func table() *crc32.Table { return crc32.MakeTable(crc32.Castagnoli) }

// Checksum returns the checksum of some data.
func Checksum(data []byte) uint32 { return ContinueChecksum(0, data) }

// ContinueChecksum returns the checksum of data that follows data with a checksum.
func ContinueChecksum(sum uint32, data []byte) uint32 { return crc32.Update(sum, table(), data) }
