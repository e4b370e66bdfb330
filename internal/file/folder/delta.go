package folder

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/rel"
)

// A Delta log has a file of actions for each commit. A checkpoint has the sum of all up to it.

// A deltaAction has one of these.
type deltaAction struct {
	Add, Remove, Sidecar *deltaFile
	MetaData             *deltaMetadata
	Protocol             *deltaProtocol
}

type deltaFile struct {
	Path            string
	PartitionValues map[string]string // NULL is empty
	DeletionVector  *struct{}
}

type deltaMetadata struct {
	SchemaString  string
	Configuration map[string]string
}

type deltaProtocol struct {
	MinReaderVersion int
	ReaderFeatures   []string
}

// A deltaState is a table after some commits.
type deltaState struct {
	files    map[string]*deltaFile
	metadata deltaMetadata
	protocol deltaProtocol
	sidecars []string // further files of the checkpoint
}

var deltaCommit = regexp.MustCompile(`^\d{20}\.json$`)

func readDelta(ctx context.Context, log string, names []string) (*table, error) {
	state := &deltaState{files: map[string]*deltaFile{}}
	version, checkpoint := lastCheckpoint(names)
	if err := state.restore(ctx, log, checkpoint); err != nil {
		return nil, err
	}
	commitName := func(version int64) string { return fmt.Sprintf("%020d.json", version) }
	for _, name := range names {
		if !deltaCommit.MatchString(name) || name < commitName(version+1) {
			continue
		}
		version++
		if name != commitName(version) {
			return nil, fail.Damage("the Delta log lacks commit %d, and has no checkpoint after it", version)
		}
		if err := state.play(ctx, filepath.Join(log, name)); err != nil {
			return nil, err
		}
	}
	if version < 0 {
		return nil, fail.Damage("the Delta log has neither a commit nor a whole checkpoint")
	}
	if feature := state.unsupported(); feature != "" {
		return nil, Unsupported("a Delta table with " + feature)
	}
	return state.table()
}

// play applies a file of actions. They have no order, and one may remove what another adds again.
func (s *deltaState) play(ctx context.Context, path string) error {
	var later []deltaAction
	err := eachAction(ctx, path, 0, func(a deltaAction) {
		if a.Remove != nil {
			delete(s.files, unescaped(a.Remove.Path))
		} else {
			later = append(later, a)
		}
	})
	for _, a := range later {
		s.apply(a)
	}
	return err
}

func (s *deltaState) apply(a deltaAction) {
	switch {
	case a.Add != nil:
		s.files[unescaped(a.Add.Path)] = a.Add
	case a.Sidecar != nil:
		s.sidecars = append(s.sidecars, filepath.Base(unescaped(a.Sidecar.Path)))
	case a.MetaData != nil:
		s.metadata = *a.MetaData
	case a.Protocol != nil:
		s.protocol = *a.Protocol
	}
}

// harmless are the features that change nothing for a reader of plain columns, or that show
// in the actions if they are in use.
var harmless = []string{"deletionVectors", "columnMapping", "timestampNtz", "v2Checkpoint", "vacuumProtocolCheck",
	"typeWidening", "variantType"}

func (s *deltaState) unsupported() (feature string) {
	const newestReader = 3
	if s.protocol.MinReaderVersion > newestReader {
		return fmt.Sprint("the reader version ", s.protocol.MinReaderVersion)
	}
	for _, name := range s.protocol.ReaderFeatures {
		if !slices.Contains(harmless, name) {
			return "the feature " + name
		}
	}
	if mode := s.metadata.Configuration["delta.columnMapping.mode"]; mode != "" && mode != "none" {
		return "column mapping"
	}
	for _, path := range slices.Sorted(maps.Keys(s.files)) {
		switch {
		case s.files[path].DeletionVector != nil:
			return "deletion vectors"
		case !filepath.IsLocal(path) || strings.Contains(path, ":/"):
			return "files outside its folder"
		}
	}
	return ""
}

func (s *deltaState) table() (*table, error) {
	var schema deltaType
	if err := json.Unmarshal([]byte(cmp.Or(s.metadata.SchemaString, "{}")), &schema); err != nil {
		return nil, damagedLog("its schema", err)
	}
	types := map[string]string{}
	for _, field := range schema.Fields {
		types[field.Name] = field.Type.scalar
	}
	t := &table{files: map[string][]Key{}, schema: schema.node("").Children}
	for path, file := range s.files {
		var keys []Key
		for _, name := range slices.Sorted(maps.Keys(file.PartitionValues)) {
			value := file.PartitionValues[name]
			keys = append(keys, Key{Name: name, Value: spelled(value, types[name]), IsNull: value == ""})
		}
		t.files[path] = keys
	}
	return t, nil
}

// spelled returns a partition's value as it would be spelled if it were in the file.
func spelled(value, scalar string) string {
	var typed column.Vector
	x, notFloat := strconv.ParseFloat(value, 64)
	moment, isMoment := rel.ParseMoment(value)
	switch {
	case scalar == "timestamp" && isMoment:
		return string(column.AppendMoment(nil, column.Instant, moment))
	case scalar == "timestamp_ntz" && isMoment:
		return string(column.AppendMoment(nil, column.Timestamp, moment))
	case scalar == "float" && notFloat == nil:
		typed.AddFloat(float64(float32(x)), 32)
	case scalar == "double" && notFloat == nil:
		typed.AddFloat(x, 64)
	case strings.HasPrefix(scalar, "decimal") && strings.Contains(value, ".") && !strings.ContainsAny(value, "eE"):
		return strings.TrimSuffix(strings.TrimRight(value, "0"), ".")
	default:
		return value
	}
	return string(typed.Text(nil, 0))
}

// A deltaType is a part of a table's schema. That of a scalar has no fields.
type deltaType struct {
	Fields []struct {
		Name string
		Type deltaType
	}
	ElementType, KeyType, ValueType *deltaType
	scalar                          string
}

func (t *deltaType) UnmarshalJSON(text []byte) error {
	if !bytes.HasPrefix(text, []byte("{")) {
		return json.Unmarshal(text, &t.scalar)
	}
	type plain deltaType
	return json.Unmarshal(text, (*plain)(t))
}

func (t *deltaType) node(name string) *column.Node {
	n := &column.Node{Name: name}
	switch {
	case t.ElementType != nil:
		n.Shape, n.Children = column.List, []*column.Node{t.ElementType.node("element")}
	case t.KeyType != nil && t.ValueType != nil:
		entry := &column.Node{Shape: column.Struct, Children: []*column.Node{t.KeyType.node("key"), t.ValueType.node("value")}}
		n.Shape, n.Children = column.Map, []*column.Node{entry}
	}
	for _, field := range t.Fields {
		n.Shape, n.Children = column.Struct, append(n.Children, field.Type.node(field.Name))
	}
	return n
}
