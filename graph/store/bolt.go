package store

import (
	"encoding/binary"
	"hash/fnv"
	"io"
)

// A boltFile reads a bbolt database, which is what version 1 of the store was. The library
// trusts its file, and so may hang or crash on a damaged one; this checks each length and link.
// The layout is that of bbolt's internal/common, on a little-endian machine.
type boltFile struct {
	file           io.ReaderAt
	size, pageSize int64
	root           uint64
	visits         int64 // of pages, in this walk
}

const (
	boltMagic     = 0xed0cdaed
	pageHeader    = 16 // its number, its flags, its count of elements, and of further pages
	elementSize   = 16
	bucketHeader  = 16 // its root page, or 0 if that follows; its sequence
	metaSize      = 64
	branchPage    = 1
	leafPage      = 2
	mostBoltDepth = 64
)

var (
	little   = binary.LittleEndian
	errPages = damaged("its pages do not make a tree")
)

// openBolt returns nil for a file that does not start like such a database.
func openBolt(file io.ReaderAt, size int64) (*boltFile, error) {
	b := &boltFile{file: file, size: size}
	var newest uint64
	for i := range int64(2) { // a meta page that is damaged may have been the newer
		m := make([]byte, metaSize)
		_, err := file.ReadAt(m, i*b.pageSize+pageHeader)
		if i == 0 && little.Uint32(m) != boltMagic {
			return nil, nil
		}
		sum := fnv.New64a()
		_, _ = sum.Write(m[:metaSize-8]) // it never fails
		if err != nil || sum.Sum64() != little.Uint64(m[metaSize-8:]) || little.Uint32(m[8:]) < pageHeader+metaSize {
			return nil, damaged("a copy of its header is not as it was written")
		}
		b.pageSize = int64(little.Uint32(m[8:]))
		if transaction := little.Uint64(m[48:]); transaction >= newest {
			newest, b.root = transaction, little.Uint64(m[16:])
		}
	}
	return b, nil
}

func (b *boltFile) page(id uint64) ([]byte, error) {
	pages := b.size / b.pageSize
	b.visits++
	if b.visits > pages || id >= uint64(pages) {
		return nil, errPages
	}
	page := make([]byte, b.pageSize)
	if _, err := b.file.ReadAt(page, int64(id)*b.pageSize); err != nil {
		return nil, err
	}
	// Keys had at most 32 KiB, and a page is split once it has four.
	const mostBytes = 4 << 20
	more := int64(little.Uint32(page[12:]))
	if little.Uint64(page) != id || more >= pages-int64(id) || more*b.pageSize > mostBytes {
		return nil, errPages
	}
	page = append(page, make([]byte, more*b.pageSize)...)
	_, err := b.file.ReadAt(page[b.pageSize:], int64(id+1)*b.pageSize)
	return page, err
}

// walk calls f with the entries below a page.
func (b *boltFile) walk(page []byte, depth int, f func(key, value []byte) error) error {
	if len(page) < pageHeader || depth > mostBoltDepth {
		return errPages
	}
	flags, count := little.Uint16(page[8:]), int(little.Uint16(page[10:]))
	if flags != branchPage && flags != leafPage || pageHeader+count*elementSize > len(page) {
		return errPages
	}
	for i := range count {
		element := page[pageHeader+i*elementSize:]
		if flags == branchPage {
			below, err := b.page(little.Uint64(element[8:]))
			if err == nil {
				err = b.walk(below, depth+1, f)
			}
			if err != nil {
				return err
			}
			continue
		}
		keyAt := int64(little.Uint32(element[4:]))
		valueAt := keyAt + int64(little.Uint32(element[8:]))
		end := valueAt + int64(little.Uint32(element[12:]))
		if end > int64(len(element)) {
			return errPages
		}
		if err := f(element[keyAt:valueAt], element[valueAt:end]); err != nil {
			return err
		}
	}
	return nil
}

// each calls f with a bucket's entries.
func (b *boltFile) each(name string, f func(key, value []byte) error) error {
	var bucket []byte
	b.visits = 0
	root, err := b.page(b.root)
	if err != nil {
		return err
	}
	err = b.walk(root, 0, func(key, value []byte) error {
		if string(key) == name {
			bucket = value
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(bucket) < bucketHeader {
		return damaged("a table is missing")
	}
	page := bucket[bucketHeader:]
	if id := little.Uint64(bucket); id != 0 {
		if page, err = b.page(id); err != nil {
			return err
		}
	}
	return b.walk(page, 0, f)
}
