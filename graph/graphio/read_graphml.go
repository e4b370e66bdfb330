package graphio

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph/internal/xml"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

// GraphML declares keys, and then has nodes and edges, with data for those keys. A graph
// may be nested in a node. An undirected edge is one in each direction.

func isGraphML(head sniff.Head) bool { return rootOf(head) == "graphml" }

// labelKeys are the names of the keys that give labels, the best first: TinkerPop's,
// Neo4j's, and those that people choose.
var labelKeys = []string{"labelv", "labele", "labels", "label", "type", "relation"}

type graphML struct {
	*subject
	keys              map[string]*graphKey // for "node" and for "edge"
	declaring         []*graphKey          // those for which the key that is being declared was chosen
	items             []graphItem          // the nodes and edges that are open
	undirected        []bool               // for each graph that is open
	attributes        []*attributeKey
	attribute         *attributeKey // that is being declared, or whose data is open
	text              []byte
	inData, wantsText bool
	foreign           int // the open elements inside data, which belong to other programs
}

// A graphKey gives labels. It may be several keys of one name, as networkx declares one for each type of value.
type graphKey struct {
	ids            []string
	name, fallback string
	rank           int
}

// An attributeKey is any key, for a reader that wants attributes.
type attributeKey struct {
	id, name, kind string
	fallback       *string
}

type graphItem struct {
	attributes                  map[string]string
	kind, source, target, label string
	undirected                  bool
}

func openGraphML(f *format.File) error {
	g := &graphML{subject: subjectOf(f), keys: map[string]*graphKey{}}
	addXMLPass(f, func(b *column.Batch, token *xml.Scanner, line int) error {
		switch token.Kind {
		case xml.Start:
			return g.start(b, token)
		case xml.Text:
			if g.wantsText || g.attribute != nil {
				g.text = append(g.text, token.Text...)
			}
		case xml.End:
			g.end(b, xml.Local(token.Name), line)
		}
		return nil
	})
	return nil
}

func (g *graphML) start(b *column.Batch, e *xml.Scanner) error {
	if g.foreign > 0 || g.inData {
		g.foreign++
		return nil
	}
	switch kind := xml.Local(e.Name); kind {
	case "key":
		g.declareKey(e)
	case "graph":
		g.undirected = append(g.undirected, e.Attribute("edgedefault") == "undirected")
		return g.checkKeys(b)
	case "node", "edge":
		return g.startItem(kind, e)
	case "default":
		g.text = g.text[:0]
		g.wantsText = g.declaring != nil
		g.inData = true
	case "data":
		g.text, g.inData = g.text[:0], true
		i := slices.IndexFunc(g.attributes, func(a *attributeKey) bool { return a.id == e.Attribute("key") })
		if i >= 0 && len(g.items) > 0 {
			g.attribute = g.attributes[i]
		}
		if len(g.items) > 0 {
			g.wantsText = g.givesLabels(g.items[len(g.items)-1].kind, e.Attribute("key"))
		}
	case "hyperedge":
		return errors.New("not supported: hyperedges")
	}
	return nil
}

func (g *graphML) declareKey(e *xml.Scanner) {
	id := e.Attribute("id")
	name := cmp.Or(e.Attribute("attr.name"), id)
	if g.wantsAttributes {
		g.attribute = &attributeKey{id: id, name: name, kind: e.Attribute("for")}
		g.attributes = append(g.attributes, g.attribute)
	}
	for _, kind := range []string{"node", "edge"} {
		rank := slices.Index(labelKeys, strings.ToLower(name))
		if kind == "edge" && g.LabelCol != "" {
			rank = slices.Index([]string{id, name}, g.LabelCol)
		}
		if rank < 0 || !isFor(kind, e.Attribute("for")) {
			continue
		}
		if old := g.keys[kind]; old == nil || rank < old.rank {
			g.keys[kind] = &graphKey{name: name, rank: rank}
		}
		if key := g.keys[kind]; key.name == name && key.rank == rank {
			key.ids = append(key.ids, id)
			g.declaring = append(g.declaring, key)
		}
	}
}

// isFor reports whether a key with some domain is for a kind of item.
func isFor(kind, domain string) bool { return domain == kind || domain == "all" || domain == "" }

func (g *graphML) givesLabels(kind, id string) bool {
	return g.keys[kind] != nil && slices.Contains(g.keys[kind].ids, id)
}

func (g *graphML) checkKeys(b *column.Batch) error {
	if g.LabelCol != "" && g.keys["edge"] == nil {
		return fail.Errorf("{LabelCol} %s names no key of the edges", g.LabelCol)
	}
	if key := g.keys["node"]; key != nil && key.name == "label" && !g.NoNodeLabels {
		b.Note("the nodes' labels are their data for the key \"label\", so only nodes that agree in that can be in one class; " +
			"{NoNodeLabels} leaves them out")
	}
	return nil
}

func (g *graphML) startItem(kind string, e *xml.Scanner) error {
	item := graphItem{kind: kind, source: e.Attribute("id")}
	if len(g.undirected) == 0 {
		return errors.New("a " + kind + " is outside any graph")
	}
	if kind == "edge" {
		item.source, item.target = e.Attribute("source"), e.Attribute("target")
		item.undirected = g.undirected[len(g.undirected)-1]
		if directed := e.Attribute("directed"); directed != "" {
			item.undirected = directed == "false" || directed == "0"
		}
	}
	if item.source == "" || kind == "edge" && item.target == "" {
		return errNoName
	}
	if key := g.keys[kind]; key != nil {
		item.label = key.fallback
	}
	if g.wantsAttributes {
		item.attributes = map[string]string{}
	}
	for _, a := range g.attributes {
		if a.fallback != nil && isFor(kind, a.kind) && !g.givesLabels(kind, a.id) {
			item.attributes[a.name] = *a.fallback
		}
	}
	g.items = append(g.items, item)
	return nil
}

func (g *graphML) end(b *column.Batch, name string, line int) {
	if g.foreign > 0 {
		g.foreign--
		return
	}
	switch text := string(bytes.TrimSpace(g.text)); {
	case name == "key":
		g.declaring = nil
	case name == "graph":
		g.undirected = g.undirected[:len(g.undirected)-1]
	case name == "default":
		if g.attribute != nil {
			g.attribute.fallback = &text
		}
		for _, key := range g.declaring {
			key.fallback = text
		}
	case name == "data" && g.wantsText:
		g.items[len(g.items)-1].label = text
	case name == "data" && g.attribute != nil && len(g.items) > 0:
		g.items[len(g.items)-1].attributes[g.attribute.name] = string(g.text)
	case name == "node" || name == "edge":
		item := g.items[len(g.items)-1]
		g.items = g.items[:len(g.items)-1]
		item.add(b, line)
	}
	g.wantsText, g.inData = false, false
	if name == "data" || name == "key" {
		g.attribute = nil
	}
}

func (item graphItem) add(b *column.Batch, line int) {
	if item.attributes != nil {
		b.Attributes = append(b.Attributes, item.attributes)
	}
	if item.kind == "node" {
		b.Sources.AddString(item.source)
		b.Labels.AddString(item.label)
		b.Targets.AddNull()
		b.EndRow(line)
		return
	}
	if item.undirected {
		b.SetUndirected(b.Len)
	}
	addEdge(b, []byte(item.source), []byte(item.label), []byte(item.target), line)
}
