package input

import (
	"bytes"

	"github.com/scjoin/scjoin/internal/fail"
)

// foreign lists the files that people try and that cannot be read, by how they start.
var foreign = []struct {
	offset      int
	magic, what string
}{
	{0, "PK\x03\x04", "a zip archive, but no Excel workbook (.xlsx); unpack it"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook (.xls) or another Office file; save it as .xlsx or CSV"},
	{0, "\xfd7zXZ\x00", "compressed with xz; decompress it, or use gzip or zstd"},
	{0, "\x04\x22\x4d\x18", "compressed with lz4; decompress it, or use gzip or zstd"},
	{0, "\x1f\x8b", "compressed twice; decompress it once"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7z archive; unpack it"},
	{257, "ustar\x00", "a tar archive; unpack it"},
	{257, "ustar  \x00", "a tar archive; unpack it"},
	{0, "SQLite format 3\x00", "an SQLite database; export the table as CSV"},
	{8, "DUCK\x40\x00", "a DuckDB database; export the table as Parquet"},
	{0, "FEA1\x00", "Feather version 1; write it again as version 2"},
	{0, "PARE\x15", "encrypted Parquet"},
	{0, "Obj\x01", "an Avro file; export it as Parquet"},
	{0, "\x89HDF", "an HDF5 file"},
	{0, "\x93NUMPY", "a NumPy array"},
	{0, "%PDF-", "a PDF document"},
	{0, "\x89scjk2", "a packed graph, which the commands for graphs read"},
	{0, "<?xml", "XML, which only the commands for graphs read"},
	{0, "ORC\x0a", "an ORC file; export it as Parquet"},
	{0, "\x80\x04\x95", "a Python pickle; save it as CSV or Parquet"},
	{0, "\x80\x05\x95", "a Python pickle; save it as CSV or Parquet"},
	{0, "X\n\x00\x00\x00", "R's own format (.rds); save it as CSV or Parquet"},
	{0, "RDX2\nX", "R's own format (.RData); save it as CSV or Parquet"},
	{0, "RDX3\nX", "R's own format (.RData); save it as CSV or Parquet"},
	{0, "MATLAB 5.0 MAT", "a MATLAB file"},
	{0, "<!doctype html", "a web page, as a failed download leaves"},
	{0, "<html", "a web page, as a failed download leaves"},
	{0, "version https://git-lfs", "a Git LFS pointer; fetch the real file"},
}

// CheckKind returns an error that names the kind of file, if its start shows that it
// is of a kind that is not supported.
func CheckKind(head []byte, readsXML bool) error {
	for _, f := range foreign {
		if len(head) < f.offset+len(f.magic) || readsXML && f.magic == "<?xml" {
			continue
		}
		start := head[f.offset:][:len(f.magic)]
		if string(start) == f.magic || f.magic[0] == '<' && bytes.EqualFold(start, []byte(f.magic)) {
			return fail.Errorf("not supported: this is %s", f.what)
		}
	}
	return nil
}
