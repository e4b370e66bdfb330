package store

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/diskgraph"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/oserr"
	"github.com/scjoin/scjoin/internal/sys/scratch"
)

// formatVersion is the version of the format in docs/store.md.
const formatVersion = 1

// The buckets. Numbers are four bytes, big-endian.
const (
	metaBucket       = "meta"        // "meta" → meta as JSON
	namesBucket      = "names"       // a node's key → the node
	nodesBucket      = "nodes"       // a node → its key
	labelsBucket     = "labels"      // a label's text → the label, from 1
	labelTextsBucket = "label texts" // a label → its text
	outBucket        = "out"         // source, label, target → nothing
	inBucket         = "in"          // target, label, source → nothing
)

// levelBucket maps a node to its class. At level 0, that is its label.
func levelBucket(level int) string { return fmt.Sprint("level ", level) }

// signaturesBucket maps a chunk's key to its number.
func signaturesBucket(level int) string { return fmt.Sprint("signatures ", level) }

type meta struct {
	Version   int             `json:"version"`
	Depth     int             `json:"depth"`  // as asked for
	Levels    int             `json:"levels"` // the highest
	Direction graph.Direction `json:"direction"`
	Nodes     int64           `json:"nodes"`
	Edges     int64           `json:"edges"`
	Garbage   int64           `json:"garbage"` // entries added since the last build, of which some are stale
}

func key(numbers ...uint32) []byte {
	k := make([]byte, 0, 4*len(numbers))
	for _, n := range numbers {
		k = binary.BigEndian.AppendUint32(k, n)
	}
	return k
}

func number(b []byte) uint32 { return binary.BigEndian.Uint32(b) }

func edgeOf(k []byte) diskgraph.Row { return diskgraph.Row{number(k), number(k[4:]), number(k[8:])} }

// A database is an open file of a store, always within a transaction.
type database struct {
	diskgraph.Env
	meta
	db *bolt.DB
	tx *bolt.Tx

	filling bool  // keys come in ascending order, so pages may be filled
	pending int64 // about how much memory the transaction holds
	reads   int64
}

var errDamaged = errors.New("it is damaged")

// guarded turns the panics and faults of reading a damaged file into an error.
func guarded(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch p := recover(); p.(type) {
		case nil:
		case runtime.Error, string:
			err = fmt.Errorf("%w: %v", errDamaged, p)
		default:
			panic(p)
		}
	}()
	return f()
}

func open(env diskgraph.Env, path string, opts bolt.Options) (d *database, err error) {
	d = &database{Env: env}
	// Readers and a writer wait for each other, in steps, so that the context is heard.
	for opts.Timeout, opts.FreelistType = 100*time.Millisecond, bolt.FreelistMapType; ; {
		if d.db, err = bolt.Open(path, 0o666, &opts); !errors.Is(err, bolterrors.ErrTimeout) || env.Ctx.Err() != nil {
			break
		}
	}
	if err != nil {
		return nil, cmp.Or(env.Ctx.Err(), oserr.WithoutPath(err))
	}
	if d.tx, err = d.db.Begin(!opts.ReadOnly); err != nil {
		d.close()
		return nil, err
	}
	return d, nil
}

// openDatabase opens a finished file.
func openDatabase(env diskgraph.Env, path string, writable bool) (*database, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, errNoStore
	} else if info.Size() == 0 {
		return nil, fmt.Errorf("%w: its file is empty", errDamaged)
	}
	d, err := open(env, path, bolt.Options{ReadOnly: !writable})
	if err != nil {
		return nil, err
	}
	err = guarded(func() error {
		if info, err := os.Stat(path); err != nil || info.Size() < d.tx.Size() {
			return fmt.Errorf("%w: its file is truncated", errDamaged)
		}
		if b := d.tx.Bucket([]byte(metaBucket)); b == nil || json.Unmarshal(b.Get([]byte(metaBucket)), &d.meta) != nil || d.Version < 1 {
			return errDamaged
		}
		if d.Version > formatVersion {
			return fmt.Errorf("it has format version %d, and this scjoin reads up to %d", d.Version, formatVersion)
		}
		return nil
	})
	if err != nil {
		d.close()
		return nil, err
	}
	return d, nil
}

// close drops whatever has not been committed. It may be called again.
func (d *database) close() {
	if d.tx != nil {
		_ = d.tx.Rollback()
	}
	_ = d.db.Close() // all that counts has been synced
	d.tx = nil
}

func (d *database) bucket(name string) *bolt.Bucket {
	b := d.tx.Bucket([]byte(name))
	if d.filling {
		b.FillPercent = 0.9
	}
	return b
}

// reset makes a bucket, in place of any that has its name.
func (d *database) reset(name string) error {
	if err := d.drop(name); err != nil {
		return err
	}
	_, err := d.tx.CreateBucket([]byte(name))
	return err
}

func (d *database) drop(name string) error {
	if err := d.tx.DeleteBucket([]byte(name)); !errors.Is(err, bolterrors.ErrBucketNotFound) {
		return err
	}
	return nil
}

// commit commits, and begins the next transaction.
func (d *database) commit() (err error) {
	if scratch.Fault != nil {
		err = scratch.Fault(d.Dir)
	}
	if err = cmp.Or(err, d.Ctx.Err()); err != nil {
		return err
	}
	tx := d.tx
	d.tx, d.pending = nil, 0
	if err := tx.Commit(); err != nil {
		return err
	}
	d.tx, err = d.db.Begin(true)
	return err
}

// finish commits with the description, which makes all that was written count.
func (d *database) finish() error {
	d.Version, d.db.NoSync = formatVersion, false
	text, err := json.Marshal(d.meta)
	if err == nil {
		err = d.bucket(metaBucket).Put([]byte(metaBucket), text)
	}
	if err == nil {
		err = d.db.Sync() // the commits before may not have been
	}
	if err != nil {
		return err
	}
	return d.commit()
}

// afterRead keeps the mapped pages of the file from adding up in the process's memory.
func (d *database) afterRead() error {
	if d.reads++; d.reads%(1<<10+d.Memory>>16) != 0 {
		return nil
	}
	mem.Unmap(d.db.Info().Data, d.tx.Size())
	return d.Ctx.Err()
}

// each calls f with a bucket's entries in order, until f fails.
func (d *database) each(name string, f func(key, value []byte) error) error {
	return d.bucket(name).ForEach(func(k, v []byte) error { return cmp.Or(f(k, v), d.afterRead()) })
}
